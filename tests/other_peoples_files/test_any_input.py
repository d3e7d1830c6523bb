import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from galleria_analytics.files.spellings import read_time
from galleria_analytics.files.time_shapes import read_quickly
from tests.other_peoples_files.fuzzing import try_one
from tests.other_peoples_files.museum import PLAN


def test_a_damaged_file_gives_a_result_or_a_clear_error():
    """benchmarks/fuzz_reader.py goes on from here for minutes."""
    assert 0.1 < np.mean([try_one(seed) for seed in (*range(800), 7725)]) < 0.9


def either(*texts):
    return st.sampled_from(texts)


ISO_LIKE = st.tuples(
    either("2026-06-02", "2026-06-02", "2026-10-25", "1973-03-03", "2026-02-30", "20260602", "2026-W23-2"),
    either("T", " ", "T", " ", "_", "x"),
    either(
        "11:45",
        "11:45:30",
        "11:45",
        "11:45:30",
        "11.45",
        "11,45",
        "1145",
        "11",
        "11.45.30",
        "24:00",
        "11:45.30",
    ),
    either("", "", "", ".5", ",5", ".123456789", ":"),
    either("", "", "Z", "+02:00", "-0530", "+02", "+23:00", "+02:75", "+02:00:30", "-11:00", " UTC"),
).map("".join)
NUMBERS = st.from_regex(r"\A(20261221[0-9]{0,6}|[0-9]{8,14}(\.[0-9]{1,3})?|1_780_385_400|1\.78e9)\Z")


@settings(max_examples=500)
@given(st.lists(ISO_LIKE, min_size=1, max_size=2) | st.lists(NUMBERS, min_size=1, max_size=2))
@example(["2026-06-02 11.45"])
@example(["202612211000"])
@example(["2026-06-02T11:45:30.5+02:00", "2026-06-02 11:45Z"])
def test_the_quick_and_the_slow_reader_agree(cells):
    if (quick := read_quickly(cells)) is None:
        return
    for cell, found in zip(cells, quick, strict=True):
        slow = read_time(cell, PLAN.zone)
        expected = slow.day_first - slow.offset if quick.ndim == 1 else slow
        assert found == pytest.approx(np.array(expected, dtype=float), rel=0, abs=1e-5, nan_ok=True)


@pytest.mark.parametrize(
    "cell", ["2026-06-02 11:45", "2026-06-02T11:45:30.250+02:00", "1780385400", "1780385400250"]
)
def test_what_programs_write_is_read_quickly(cell):
    assert read_quickly([cell]) is not None
