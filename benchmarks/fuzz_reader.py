"""fuzz_reader.py [MINUTES]: reads damaged files, with 2 GB of memory and 5 s of CPU for each."""

import resource
import signal
import sys
import time
import traceback
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.other_peoples_files.fuzzing import try_one

MOST_BYTES, MOST_SECONDS = 2 << 30, 5


class TooSlow(BaseException):
    """No Exception, so that the reader cannot catch it."""


def stop(*_: object) -> None:
    raise TooSlow


def main() -> None:
    minutes = float(sys.argv[1]) if len(sys.argv) > 1 else 5
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    signal.signal(signal.SIGPROF, stop)
    outcomes: Counter[str] = Counter()
    faults, seed, slowest = {}, 0, 0.0
    while (started := time.process_time()) < minutes * 60:
        signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)
        try:
            outcomes["read" if try_one(seed) else "refused"] += 1
        except (Exception, TooSlow) as error:
            outcomes["faults"] += 1
            frames = [
                frame
                for frame in traceback.extract_tb(error.__traceback__)
                if "site-packages" not in frame.filename
            ]
            faults.setdefault(
                f"{Path(frames[-1].filename).name}:{frames[-1].lineno}", f"seed {seed}: {error!r:.200}"
            )
        slowest, seed = max(slowest, time.process_time() - started), seed + 1
    signal.setitimer(signal.ITIMER_PROF, 0)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(
        f"{seed:,} inputs in {minutes:g} min of CPU: {dict(outcomes)}; "
        f"slowest {slowest:.2f} s, peak {peak} MB"
    )
    for place, fault in faults.items():
        print(place, fault)
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
