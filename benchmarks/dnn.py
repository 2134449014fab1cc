"""The doubly nonnegative bound at the root, without and with cuts."""

import sys

from harness import BEST_KNOWN, Rows, print_table, qaplib, run

# Oliveira, Wolkowicz and Xu (arXiv:1512.05448), rounded up.
PUBLISHED = {"nug20": 2507, "tai20a": 671675, "nug30": 5950}
INSTANCES = (*PUBLISHED, "tai25b", "kra30a")


def rows(names: list[str]) -> Rows:
    for name in names:
        bounds = run("bounds", qaplib(name), "--bound", "dnn", "--bound", "dnn-cuts")
        plain, cut = bounds.output["bounds"].values()
        published = f"{1 - plain['value'] / PUBLISHED[name]:.2%}" if name in PUBLISHED else ""
        plain, cut = (
            (f"{1 - bound['value'] / BEST_KNOWN[name]:.2%}", f"{bound['seconds']:.1f}")
            for bound in (plain, cut)
        )
        yield name, *plain, published, *cut


if __name__ == "__main__":
    headers = ("`dnn`: gap", "Seconds", "Below the published bound", "`dnn-cuts`: gap", "Seconds")
    print_table(("Instance", *headers), rows(sys.argv[1:] or list(INSTANCES)))
