"""What a proof costs to write and to check. Instances may be named on the command line."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import Rows, print_table, prove, qaplib, run

INSTANCES = (
    "nug15",
    "chr20a",
    "esc16a",
    "tai17a",
    "had20",
    "nug20",
    "nug22",
    "nug25",
    "tai25b",
    "esc32c",
)


def rows(names: list[str], proof: Path) -> Rows:
    for name in names:
        plain, solved = prove(name), prove(name, "--proof", proof)
        checked = run("verify", qaplib(name), proof)
        if checked.output["bound"] != plain.output["objective"]:
            sys.exit(f"{name}: the proof does not give the optimum")
        seconds = [measured.output["seconds"] for measured in (plain, solved, checked)]
        yield (
            name,
            *(f"{value:.2f}" for value in seconds),
            f"{sum(seconds[1:]) / seconds[0]:.1f}",
            f"{proof.stat().st_size / 1e6:.1f}",
            *(f"{measured.megabytes:.0f}" for measured in (solved, checked)),
        )


if __name__ == "__main__":
    times = ("`solve`", "With `--proof`", "`verify`", "Ratio")
    with TemporaryDirectory() as folder:
        print_table(
            ("Instance", *times, "File, MB", "Writing, MB", "Checking, MB"),
            rows(sys.argv[1:] or list(INSTANCES), Path(folder, "a.proof")),
        )
