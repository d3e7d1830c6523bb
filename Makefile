PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo install test test-long lint fresh-demo check pictures benchmarks soak

demo: install
	$(BIN)/galleria demo

install: $(VENV)/installed

# Three at once even on two cores, since many tests wait on timers and sockets.
test: $(VENV)/installed-dev
	$(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder -m "not long"

test-long: $(VENV)/installed-dev
	$(BIN)/pytest -n 2 -m long

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

fresh-demo: $(VENV)/installed-dev
	.ci/demo $(BIN)

check: lint test test-long

pictures: install
	$(BIN)/python docs/pictures/draw.py

benchmarks: $(VENV)/installed-dev
	for benchmark in benchmarks/[a-z]*.py; do echo "== $$benchmark"; $(BIN)/python $$benchmark || exit; done

soak: $(VENV)/installed-dev
	$(BIN)/python -m soak

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Galleria needs Python 3.11 or newer. Name one, as in: make demo PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Galleria into $(VENV). The first time takes a minute or two."
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e .
	@touch $@

$(VENV)/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	@touch $@ $(VENV)/installed
