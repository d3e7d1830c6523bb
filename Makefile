PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo install test test-long lint fresh-demo check catalogues pictures benchmarks soak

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

# A new language: make catalogues NEW=de
LOCALES := floorplans/galleria_floorplans/locales
catalogues: install
	$(BIN)/pybabel --quiet extract --mapping-file pyproject.toml --no-default-keywords --keywords 'tr tr_n:1,2 tr_as:1c,2 to_tr' \
		--no-location --project Galleria --output-file $(VENV)/galleria.pot floorplans analytics sim collector console
	$(if $(NEW),$(BIN)/pybabel init --input-file $(VENV)/galleria.pot --locale $(NEW) --output-file $(LOCALES)/$(NEW).po)
	for file in $(LOCALES)/*.po; do $(BIN)/pybabel update --input-file $(VENV)/galleria.pot --locale $$(basename $$file .po) \
		--output-file $$file --ignore-obsolete --ignore-pot-creation-date --width 110 || exit; done
	@# Babel takes "40% risk" for a printf format, and msgfmt and Poedit would then refuse its translation.
	sed -i -e '/^#, python-format$$/d' -e '/^#,/s/, python-format//' $(LOCALES)/*.po

pictures: $(VENV)/installed-dev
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
