"""The MILPs against each other, and the one that is chosen for a problem."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import (
    BEST_KNOWN,
    INSTANCES,
    IS_SMOKE_TEST,
    Rows,
    chosen,
    limit,
    prove,
    qaplib,
    run,
    run_sections,
    seconds_or_gap,
)

import qapmodels as qm
from qapmodels.models.catalogue import MILPS
from qapmodels.studies.comparison.summary import summarize

# The LP of `rlt2` is too slow for any but the small instances.
USUAL_MILPS = [name for name in MILPS if name != "rlt2"]
SMALL = ("nug5", "nug6", "nug7", "tai7a")
LARGER = ("nug8", "tai9a", "tai10a", "tai10b", "chr12a", "had12", "nug12", "scr12", "tai12a")
LARGER += ("tai12b", "nug15", "tai15a")
QUICK_SECONDS, STUDY_SECONDS = 3, 8


def compared(
    files: list[Path], milps: list[str], solvers: list[str], seconds: float
) -> list[qm.Row]:
    if IS_SMOKE_TEST:
        files, milps = files[:2], milps[:1]
    methods = [f"--milp={name}" for name in milps] + [f"--solver={name}" for name in solvers]
    with TemporaryDirectory() as folder:
        record = Path(folder, "rows.json")
        run("compare", *files, *methods, "--time-limit", limit(seconds), "--jobs", 2, "-o", record)
        return [qm.Row(**row) for row in json.loads(record.read_text())["rows"]]


def root_gap(row: qm.Row) -> str:
    if row.root_bound is None:
        return ""
    return f"{abs(1 - row.root_bound / BEST_KNOWN[row.instance]):.1%}"


def ending(row: qm.Row) -> str:
    if row.status == "optimal":
        return f"{row.solve_seconds:.1f}"
    if row.final_gap is not None:
        return f"gap {row.final_gap:.0%}"
    return row.status.replace("_", " ")


def milps() -> Rows:
    names = chosen("nug7", "chr12a")
    rows = compared(list(map(qaplib, names)), USUAL_MILPS, ["highs"], QUICK_SECONDS)
    headers = ["MILP"]
    for name in names:
        headers += [f"{name}: non-zeros", "Root gap", "Seconds"]
    yield tuple(headers)
    for milp in USUAL_MILPS:
        of_milp, cells = {row.instance: row for row in rows if row.method == milp}, []
        for name in names:
            row = of_milp[name]
            nonzeros = "" if row.nonzeros is None else f"{row.nonzeros:,}"
            cells += [nonzeros, root_gap(row), ending(row)]
        yield f"`{milp}`", *cells


def study() -> Rows:
    """A larger study, with SCIP as well. Each run has 8 s and one seed, and two run at a time.

    The instances are QAPLIB's nug5 to nug8, nug12, nug15, tai7a, tai9a, tai10a, tai10b, tai12a,
    tai12b, tai15a, chr12a, had12 and scr12, and TSPLIB's burma14. `rlt2` runs only up to n = 7.
    Seconds and wins are as in [a summary](comparison.md#the-summary).
    """
    solvers = ["highs", "scip"]
    larger = [*map(qaplib, LARGER), INSTANCES / "tsplib" / "burma14.tsp"]
    rows = compared(larger, USUAL_MILPS, solvers, STUDY_SECONDS)
    rows += compared(list(map(qaplib, SMALL)), list(MILPS), solvers, STUDY_SECONDS)
    summaries = {summary.method: summary for summary in summarize(rows, limit(STUDY_SECONDS))}
    yield "MILP", "HiGHS: proved", "Seconds", "Wins", "SCIP: proved", "Seconds", "Wins"
    for name in MILPS:
        cells = []
        for solver in solvers:
            summary = summaries[f"{name} ({solver})"]
            cells += [f"{summary.solved} of {summary.runs}", f"{summary.seconds:.1f}", summary.wins]
        yield f"`{name}`", *cells


def automatic_table(names: list[str], seconds: float) -> Rows:
    yield "Instance", "Chosen MILP", "Nodes", "Seconds"
    for name in names:
        result = prove(name, "--milp", "auto", "--time-limit", limit(seconds), "--quiet").output
        yield name, f"`{result['method']}`", f"{result['nodes'] or 0:,}", seconds_or_gap(result)


def automatic() -> Rows:
    return automatic_table(chosen("chr20a"), 30)


def automatic_on_dense() -> Rows:
    """The same on dense instances, with a time limit of five minutes each."""
    return automatic_table(chosen("nug12", "had12"), 300)


if __name__ == "__main__":
    run_sections(milps, automatic, long=[study, automatic_on_dense])
