"""What a proof file costs to write and to check."""

from pathlib import Path
from tempfile import TemporaryDirectory

from harness import (
    BenchmarkError,
    Rows,
    chosen,
    limit,
    prove,
    qaplib,
    run,
    run_sections,
    seconds_or_gap,
)


def table(names: list[str], seconds: float) -> Rows:
    times = "`solve`", "With `--proof`", "`verify`", "Ratio"
    yield "Instance", *times, "File, MB", "Writing, MB", "Checking, MB"
    options = "--time-limit", limit(seconds), "--quiet"
    for name in names:
        with TemporaryDirectory() as folder:
            proof = Path(folder, "a.proof")
            plain, solved = prove(name, *options), prove(name, *options, "--proof", proof)
            checked = run("verify", qaplib(name), proof)
            file_size = proof.stat().st_size
        if solved.output["status"] == "optimal" and checked.output["status"] != "optimal":
            raise BenchmarkError(f"{name}: the proof does not give the optimum")
        ratio = (solved.output["seconds"] + checked.output["seconds"]) / plain.output["seconds"]
        yield (
            name,
            seconds_or_gap(plain.output),
            seconds_or_gap(solved.output),
            f"{checked.output['seconds']:.2f}",
            f"{ratio:.1f}",
            f"{file_size / 1e6:.1f}",
            f"{solved.megabytes:.0f}",
            f"{checked.megabytes:.0f}",
        )


def quick() -> Rows:
    return table(chosen("nug15", "tai17a", "had20", "nug22"), 60)


def larger() -> Rows:
    """The same for longer searches, with a time limit of ten minutes each."""
    return table(chosen("nug20", "tai25b", "esc32c", "nug25"), 600)


if __name__ == "__main__":
    run_sections(quick, long=[larger])
