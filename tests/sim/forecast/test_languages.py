import pytest

from galleria_floorplans import load_plan
from galleria_floorplans.language import in_language
from galleria_sim.forecast.summary import reworded
from galleria_sim.twin import fit_twin

BORGHESE = load_plan("borghese")


def test_a_twin_that_is_kept_tells_its_basis_in_the_language_of_each_asker():
    with in_language("it"):
        twin = fit_twin(None, BORGHESE, "tvmm")
        assert twin.describe()["notes"][0].startswith("Nessuna visita misurata")
    assert twin.describe()["notes"][0].startswith("No visits measured")


@pytest.mark.parametrize(
    ("guessed", "text"),
    [
        (False, "Paolina: 80% di probabilità di superare 50, 11:25–11:40"),
        (True, "Paolina può superare 50 tra le 11:25 e le 11:40 (ipotesi)"),
    ],
)
def test_a_warning_made_in_the_background_is_worded_again_and_a_guess_gets_no_figure(guessed, text):
    times = {"start": "2026-06-02T11:25:00+02:00", "end": "2026-06-02T11:40:00+02:00"}
    warning = {"room": "r1", "already_over": False, "chance": 0.81, "percent": 80, "text": "English", **times}
    assert reworded(warning, BORGHESE, guessed) is warning
    with in_language("it"):
        assert reworded(warning, BORGHESE, guessed) == warning | {"text": text}
