"""Write a benchmark set of .lp files: two formulations of six seeded instances."""

from itertools import product
from pathlib import Path

import qapmodels as qm

folder = Path("models")
folder.mkdir(exist_ok=True)

for kind, size in product(["grid", "sparse"], [5, 6, 7]):
    problem = qm.generate(kind, size, seed=1)
    for formulation in ("adams-johnson", "xia-yuan"):
        model_file, names_file = qm.export(
            problem, folder / f"{kind}{size}-{formulation}.lp", formulation
        )
        print(model_file)
