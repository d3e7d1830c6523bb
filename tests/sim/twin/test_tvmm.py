import random

import numpy as np
import pytest

from galleria_analytics.visits import Visits
from galleria_floorplans import load_plan
from galleria_sim.twin import Entries, fit_twin
from tests.sim.twin.plain_tvmm import plain_visit
from tests.sim.twin.world import EAST, HALL, OPEN_PLAN, totals, walk_in_visits

BORGHESE = load_plan("borghese")


def unlimited(count, entrance):
    return Entries(np.zeros(count), np.full(count, entrance), np.full(count, np.inf))


def test_it_walks_as_a_plain_loop_of_the_papers_formulas_does():
    twin = fit_twin(walk_in_visits([300]), OPEN_PLAN, "tvmm")
    chance = random.Random(1).random
    plain = np.array([plain_visit(twin.behaviour, HALL, 10_000, chance) for _ in range(700)]) * 10.0
    ours = totals(twin.walk(unlimited(20_000, HALL), np.random.default_rng(1)), 4)[:, :-1]
    noise = plain.std(axis=0) / np.sqrt(len(plain))
    assert (np.abs(ours.mean(axis=0) - plain.mean(axis=0)) < 3.5 * noise).all()
    assert ours.std(axis=0) == pytest.approx(plain.std(axis=0), rel=0.12)


def test_the_matrix_counts_moves_from_bin_to_bin():
    stays = [("a", HALL, 0, 100), ("a", EAST, 100, 300), ("a", HALL, 300, 410)]
    model = fit_twin(Visits.from_stays(stays), OPEN_PLAN, "tvmm").behaviour
    # Of the hall's 21 bins, one is the last of the visit and one leads east.
    assert model.stay[[HALL, EAST]] == pytest.approx([19 / 20, 19 / 20])
    assert (model.targets[HALL, 0], model.moves[HALL, 0]) == (EAST, pytest.approx(1 / 20))


def test_the_bundled_twin_holds_the_published_figures():
    twin = fit_twin(None, BORGHESE, "tvmm")
    model, portico = twin.behaviour, BORGHESE.index["r5"]
    moves = {
        BORGHESE.rooms[room].id: move / (1 - model.stay[portico])
        for room, move in zip(model.targets[portico], model.moves[portico], strict=True)
        if move
    }
    assert moves == pytest.approx({"r1": 0.56, "r2": 0.17, "r8": 0.27})
    assert (model.permanence[8].k, model.permanence[8].lambda_seconds) == (2.8, 2210)
    assert (model.visit.k, model.uncut_visit.lambda_seconds) == (4.1, 5960)
    assert twin.source == "published"
    assumed = next(note for note in twin.notes if note.startswith("Assumed"))
    assert "Caravaggio" in assumed
    assert "Pinacoteca" not in assumed


def test_one_leaves_only_from_an_exit_room():
    visits = fit_twin(None, BORGHESE, "tvmm").walk(unlimited(500, 4), np.random.default_rng(0))
    assert set(visits.room[visits.offsets[1:] - 1].tolist()) == set(BORGHESE.entrances)
