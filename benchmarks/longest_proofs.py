"""The proofs that take longest, their estimates, and the DNN bound at their roots."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from harness import (
    BEST_KNOWN,
    Rows,
    chosen,
    limit,
    prove,
    qaplib,
    require_correct,
    run,
    run_sections,
    seconds_or_gap,
)

import qapmodels as qm

INSTANCES = ("lipa30a", "lipa50a", "chr25a", "esc128", "esc64a", "nug22", "bur26a", "tai25b")
INSTANCES += ("kra30a", "nug25", "tai20a")
HARDEST = ("esc32c", "kra32", "tai30b", "ste36a", "esc32h", "nug30", "tai35b")
PROOF_SECONDS, HARDEST_SECONDS, ESTIMATE_SECONDS = 150, 1800, 20

# The DNN bounds of Oliveira, Wolkowicz and Xu (arXiv:1512.05448), rounded up.
PUBLISHED = {"nug20": 2507, "tai20a": 671675, "nug30": 5950}


def proof_table(names: list[str], seconds: float) -> Rows:
    yield "Instance", "Bounds", "Nodes", "Seconds", "MB"
    for name in names:
        measured = prove(name, "--time-limit", limit(seconds), "--quiet")
        result = measured.output
        work = f"{result['nodes']:,}", seconds_or_gap(result), f"{measured.megabytes:.0f}"
        yield name, result["method"], *work


def proofs() -> Rows:
    return proof_table(chosen(*INSTANCES), PROOF_SECONDS)


def hardest() -> Rows:
    """The same for harder instances, with a time limit of half an hour each."""
    return proof_table(chosen(*HARDEST), HARDEST_SECONDS)


def shuffled() -> Rows:
    yield "Shuffled instance", "Nodes", "Seconds"
    random = np.random.default_rng(1)
    for name in chosen("lipa30a", "esc128", "nug22"):
        problem = qm.read(qaplib(name))
        with TemporaryDirectory() as folder:
            path = Path(folder, "shuffled.json")
            qm.write(problem.selected(*map(random.permutation, problem.costs.shape)), path)
            result = run("solve", path, "--time-limit", limit(PROOF_SECONDS), "--quiet").output
        require_correct(name, result, BEST_KNOWN[name])
        yield name, f"{result['nodes']:,}", seconds_or_gap(result)


def estimate_table(names: list[str], seconds: float) -> Rows:
    yield "Instance", "Estimated seconds", "From", "To", "Dives"
    for name in names:
        options = "--estimate", "--time-limit", limit(seconds), "--quiet"
        found = run("solve", qaplib(name), *options).output
        times = (found[key] for key in ("seconds", "low", "high"))
        yield name, *("none" if one is None else f"{one:,.0f}" for one in times), found["dives"]


def estimates() -> Rows:
    return estimate_table(chosen("nug25"), ESTIMATE_SECONDS)


def hardest_estimates() -> Rows:
    """The estimates for the harder instances, after one minute each."""
    return estimate_table(chosen(*HARDEST), 60)


def root_table(names: list[str]) -> Rows:
    yield "Instance", "`dnn`: gap", "Seconds", "`dnn-cuts`: gap", "Seconds", "Published gap"
    for name in names:
        problem, optimum, cells = qm.read(qaplib(name)), BEST_KNOWN[name], []
        for kind in ("dnn", "dnn-cuts"):
            bound = qm.bounds(problem, kind)[kind]
            cells += [f"{1 - bound.value / optimum:.2%}", f"{bound.seconds:.1f}"]
        yield name, *cells, f"{1 - PUBLISHED[name] / optimum:.2%}" if name in PUBLISHED else ""


def root_bounds() -> Rows:
    return root_table(chosen("nug20", "tai20a"))


def larger_root_bounds() -> Rows:
    """The same bounds on larger instances."""
    return root_table(chosen("tai25b", "nug30", "kra30a"))


if __name__ == "__main__":
    long = (hardest, hardest_estimates, larger_root_bounds)
    run_sections(proofs, shuffled, estimates, root_bounds, long=long)
