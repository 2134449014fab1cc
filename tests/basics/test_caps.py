"""Files past a limit, and mutated files, give our own error and nothing else."""

import shutil
import zipfile
from contextlib import suppress

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.basics import caps as limits
from tests.io.tables.test_workbooks import SHEETS, save
from tests.support import DATA, awkward_problem, sweep

INPUTS = DATA / "inputs"
SNIPPETS = [
    b"",
    b",",
    b";",
    b"\n",
    b'"',
    b"-",
    b"\x00",
    b"\xff",
    b"1e999",
    b"Total",
    b" ",
    b"[",
    b"9" * 30,
]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.dat", "2001\n1 2 3", "from 1 to 2000"),
        ("a.json", "[" * 100_000, "nested deeper"),
        ("a.json", f'{{"flow": [[0]], "distance": {[[0]] * 2001}}}', "limit is 2,000"),
        (
            "a.json",
            f'{{"flow": [[0, 1], [{2**53 + 1}, 0]], "distance": [[0, 1], [1, 0]]}}',
            "exact",
        ),
        ("a.csv", ",".join(["1"] * 3000), "limit is 2,000"),
        ("a.csv", "".join(f"a{k},b{k},1\n" for k in range(3000)), "limit is 2,000"),
    ],
    ids=range(6),
)
def test_a_file_past_a_limit_is_refused(tmp_path, name, content, cause):
    (path := tmp_path / name).write_text(content)
    with pytest.raises(qm.InputError, match=cause):
        qm.read_tables(path, path) if name == "a.csv" else qm.read(path)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "a.dat").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(qm.InputError, match="64 MiB"):
        qm.read(tmp_path / "a.dat")


@pytest.mark.parametrize("name", ["a.xlsx", "a.npz"])
def test_an_archive_that_unpacks_too_far_is_refused(tmp_path, name):
    with zipfile.ZipFile(tmp_path / name, "w") as archive:
        archive.writestr("part", "")
        archive.infolist()[0].file_size = 2**31 - 1
    with pytest.raises(qm.InputError, match="larger than the limit"):
        qm.read(tmp_path / name)


def test_an_npz_file_is_never_unpickled(tmp_path):
    np.savez(tmp_path / "a.npz", quadratic=np.array([print], dtype=object))
    with pytest.raises(qm.InputError, match="pickled"):
        qm.read(tmp_path / "a.npz")


def mutations(data, count):
    random = np.random.default_rng(len(data))
    for _ in range(count):
        mutant = bytearray(data)
        for _ in range(random.integers(1, 4)):
            at, length = random.integers(len(data)), random.choice([0, 1, 1, 8, 999])
            snippet = SNIPPETS[random.integers(len(SNIPPETS))]
            mutant[at : at + length] = (
                snippet if random.random() < 0.7 else random.bytes(min(length, 8))
            )
        yield mutant


@pytest.mark.parametrize(
    "name",
    [
        *(path.name for path in sorted(INPUTS.glob("*.csv"))),
        *("flow_totals.txt", "third_matrix.dat", "plain.sln"),
        *("a.json", "a.npz", "a.xlsx", "a.ods", "solution.csv", "solution.json"),
    ],
)
@pytest.mark.parametrize("count", sweep([30, 120], quick=1, name="{} mutants".format))
def test_a_mutated_file_gives_a_problem_or_our_own_error(tmp_path, name, count):
    path, plain = tmp_path / name, qm.read(INPUTS / "plain.dat")
    tables = {"flow": INPUTS / "flow.csv", "distance": INPUTS / "distance.csv"}
    if name.startswith("solution"):
        qm.write_solution(plain, range(6), path)
    elif name in ("a.json", "a.npz"):
        qm.write(awkward_problem("fractional", 3, seed=4), path)
    elif name.startswith("a."):
        save(path, SHEETS)
    else:
        shutil.copyfile(INPUTS / name, path)

    def read():
        role = {"rooms": "coordinates", "rent": "linear"}.get(
            path.stem, path.stem.partition("_")[0]
        )
        if role in ("solution", "plain"):
            return qm.evaluate(plain, qm.read_solution(plain, path))
        if role in ("a", "third"):
            return qm.read(path).square.magnitude()
        given = tables | {role: path} | ({"distance": None} if role == "coordinates" else {})
        return qm.read_tables(**given, options=qm.TableOptions("euclidean")).square.magnitude()

    for mutant in mutations(path.read_bytes(), count):
        path.write_bytes(mutant)
        with suppress(qm.InputError):
            assert np.isfinite(read())
