"""A long seeded run of `validate --random`: ``python -m tests.soak MINUTES [FIRST_SEED]``.

It goes on after a failure, prints the command that repeats each, and exits with 1 if there was any.
"""

import subprocess
import sys
import time
from itertools import count

from qapmodels.models.catalogue import MILPS


def round_of(seed):
    """Most of the time goes to `auto`, the rest to each named bound and each MILP."""
    milp = list(MILPS)[seed % len(MILPS)]
    return [
        ["--random", 60, "--bound", "auto", "--time-limit", 10],
        ["--random", 7, "--engine", "compiled" if seed % 3 else "pyomo"],
        ["--random", 14, "--milp", milp],
    ]


def soak(minutes, first_seed):
    end, failures, runs = time.monotonic() + 60 * minutes, 0, 0
    rounds = ([*flags, "--seed", seed] for seed in count(first_seed) for flags in round_of(seed))
    while time.monotonic() < end:
        command = ["qapmodels", "validate", *map(str, next(rounds))]
        print(*command, flush=True)
        options = ["--quiet", "--failures", "build/soak"]
        failures += subprocess.run([sys.executable, "-m", *command, *options]).returncode != 0
        runs += 1
    print(f"{runs} runs in {minutes:g} minutes, {failures} failed.")
    return failures


if __name__ == "__main__":
    sys.exit(1 if soak(float(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0) else 0)
