import numpy as np

from galleria_collector.ingest.gathering import ENOUGH_PACKETS, GATHER_SECONDS, Gathering

COMMIT_SECONDS = 0.004


def waits_and_commits(arrivals):
    """A writer that does as it is told, on packets of (moment, receiver) in order of time."""
    gathering, arrivals, waits, commits, now = Gathering(), list(arrivals), [], [], 0.0
    while arrivals:
        batch, due = [], max(now, arrivals[0][0])
        while arrivals and arrivals[0][0] <= due:
            moment, receiver = arrivals.pop(0)
            now = max(now, moment)
            gathering.arrived(receiver, now)
            batch.append(moment)
            due = now + gathering.seconds_left(now)
        gathering.committing(due)
        waits += [due - moment for moment in batch]
        commits.append(len(batch))
        now = due + COMMIT_SECONDS
    return np.array(waits), commits


def test_many_receivers_share_commits_and_none_waits_long():
    phases = np.random.default_rng(0).uniform(0, 5, 400)
    waits, commits = waits_and_commits(sorted((at + 5 * n, f"R{at}") for at in phases for n in range(4)))
    assert len(commits) < 20 / GATHER_SECONDS * 1.05
    assert waits.max() <= GATHER_SECONDS


def test_a_sender_of_one_packet_at_a_time_never_waits():
    assert not waits_and_commits((n / 100, f"R{n}") for n in range(400))[0].any()


def test_nor_do_receivers_that_send_again_at_once():
    waits, _ = waits_and_commits((n / 100, name) for n in range(50) for name in "ABC")
    assert waits.max() == 0


def test_nor_does_a_burst():
    burst = [(0.01, f"R{n}") for n in range(ENOUGH_PACKETS)]
    assert waits_and_commits([(0.0, "A"), (0.0, "B"), *burst])[0].max() == 0
