"""The time and the memory of reading large tables."""

import csv
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import xlsxwriter
from harness import Rows, measure, run_sections

MACHINES = [f"Machine {k}" for k in range(1, 101)]
READ = """
import json, sys, time
import qapmodels as qm
start = time.perf_counter()
problem = qm.read_tables(**{sys.argv[1]: sys.argv[2]}, grid=sys.argv[3])
print(json.dumps({"seconds": time.perf_counter() - start}))
"""


def routes(count: int) -> Iterator[list[object]]:
    random = np.random.default_rng(0)
    yield ["Product", "Route", "Parts per week", "Note"]
    for k in range(count):
        route = " > ".join(random.choice(MACHINES, 5, replace=False))
        yield [f"P{k}", route, int(random.integers(1, 500)), f"order {k}"]


def steps(count: int) -> Iterator[list[object]]:
    random = np.random.default_rng(0)
    yield ["part_id", "op_seq", "work_center", "annual_qty"]
    for k in range(count // 5):
        volume = int(random.integers(1, 500))
        for step, machine in enumerate(random.choice(MACHINES, 5, replace=False).tolist(), 1):
            yield [f"P{k}", 10 * step, machine, volume]


def matrix(size: int) -> Iterator[list[object]]:
    names = [f"Dept {k}" for k in range(size)]
    values = np.random.default_rng(0).random((size, size)).round(5) * (1 - np.eye(size))
    yield ["", *names]
    yield from ([name, *row] for name, row in zip(names, values.tolist(), strict=True))


def save(rows: Iterator[list[object]], path: Path) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def reading() -> Rows:
    yield "Table", "Size", "CSV, s", "MB", "xlsx, s", "MB"
    tables = [
        ("Routings, a row per product", routes, "routings", "10x10", (25_000, 100_000)),
        ("Routings, a row per step", steps, "routings", "10x10", (25_000, 100_000)),
        ("A matrix of flows", matrix, "flow", "20x40", (400, 800)),
    ]
    with TemporaryDirectory() as folder:
        for title, rows, content, grid, sizes in tables:
            for size in sizes:
                cells = []
                for path in (Path(folder, "table.csv"), Path(folder, "table.xlsx")):
                    save(rows(size), path)
                    read = measure("-c", READ, content, path, grid)
                    cells += [f"{read.output['seconds']:.1f}", f"{read.megabytes:.0f}"]
                yield title, f"{size} x {size}" if content == "flow" else f"{size:,} rows", *cells


if __name__ == "__main__":
    run_sections(reading)
