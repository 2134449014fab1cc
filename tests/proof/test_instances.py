"""The checker alone ties a proof to a QAPLIB file, and says what the proof shows."""

import re
import subprocess
import sys
import zlib
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.proof import checker, encoding
from tests.support import DATA

UNAIDED = qm.SearchOptions(heuristic=False)
RANDOM = np.random.default_rng(0)
WHOLE, FRACTIONAL = RANDOM.integers(-9, 20, (3, 5, 5)), RANDOM.random((3, 5, 5))
LARGE = RANDOM.random((2, 41, 41)).round(3)
MATRICES = {
    "whole": WHOLE[:2],
    "whole with linear costs": WHOLE,
    "fractional flows": [FRACTIONAL[0], WHOLE[1]],
    "fractional distances": [WHOLE[0], FRACTIONAL[1]],
    "fractional linear costs": [*WHOLE[:2], FRACTIONAL[2]],
    "all fractional": FRACTIONAL,
    "tiny": FRACTIONAL[:2] * 1e-9,
    "no flows": [np.zeros((5, 5)), FRACTIONAL[1], WHOLE[2]],
    "one facility": WHOLE[:, :1, :1],
}
PAIR = "0 1\n2 0\n0 3\n5 0\n"
LAYOUTS = {
    "plain": f"2\n{PAIR}".encode(),
    "one line": f"2 {PAIR}".replace("\n", " ").encode(),
    "value after the size": f"2 11\n{PAIR}".encode(),
    "two values after the size": f"2 11 11\n{PAIR}".encode(),
    "value on its own line": b"2\n11\n0 1 2 0\n0 3 5 0\n",
    "value at the end": f"2\n{PAIR}11\n".encode(),
    "solution at the end": f"2\n{PAIR}11\n2 1\n".encode(),
    "linear costs and a value": f"2\n{PAIR}4 5\n6 7\n11\n".encode(),
    "title, comment and EOF": f"Caf\xe9 1\n2 # size\n{PAIR}EOF\n".encode("latin-1"),
    "DOS": f"2\n{PAIR}\x1a".replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": f"2\n{PAIR}".encode("utf-16"),
    "exponents": b"2\n0 1e1\n+2. 0\n0 .3E1\n5 0\n",
}


@pytest.fixture
def proof(tmp_path):
    return tmp_path / "a.proof"


@pytest.fixture
def instance(tmp_path):
    return tmp_path / "a.dat"


def write(path, matrices):
    rows = [" ".join(map(str, row)) for matrix in matrices for row in matrix.tolist()]
    path.write_text("\n".join([str(len(matrices[0])), *rows]))
    return path


def exact_optimum(path):
    n, *numbers = map(Fraction, path.read_text().split())
    flow, distance, *linear = np.array(numbers).reshape(-1, int(n), int(n))
    return min(
        (flow * distance[np.ix_(at, at)]).sum() + sum(m[range(int(n)), at].sum() for m in linear)
        for at in permutations(range(int(n)))
    )


@pytest.mark.parametrize("name", MATRICES)
def test_an_optimum_is_confirmed_and_its_printed_bounds_are_true(name, proof, instance, capsys):
    qm.solve(qm.read(write(instance, MATRICES[name])), proof=proof)
    assert checker.main(proof, instance) == 0
    output = capsys.readouterr().out
    assert "shows an optimum" in output
    assert f"about the instance in {instance}" in output
    low, high = re.findall(r"(?:below|costs(?: at most)?) (\S+)\.\n", output)
    assert Fraction(low) <= exact_optimum(instance) <= Fraction(high)


@pytest.mark.parametrize("entry", [(0, 0), (0, 1)], ids=["diagonal", "off the diagonal"])
@pytest.mark.parametrize("matrix", range(3), ids=["flow", "distance", "linear"])
@pytest.mark.parametrize(
    "name", ["whole with linear costs", "fractional linear costs", "all fractional"]
)
def test_one_changed_entry_is_another_instance(name, matrix, entry, proof, instance, capsys):
    matrices = np.array(MATRICES[name], dtype=float)
    qm.solve(qm.read(write(instance, matrices)), proof=proof)
    matrices[matrix][entry] += 1e-6
    assert checker.main(proof, write(instance, matrices)) == 1
    assert "not those of the instance" in capsys.readouterr().out


def test_flows_and_distances_that_are_both_rounded_are_confirmed(proof, instance):
    """Past n = 40, a proof holds the two rounded matrices, and not their products."""
    qm.solve(
        qm.read(write(instance, LARGE)), proof=proof, bound="lap", node_limit=0, options=UNAIDED
    )
    assert checker.main(proof, instance) == 0
    assert checker.main(proof, write(instance, LARGE + np.eye(41, k=1) / 1000)) == 1


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_file_is_read_as_the_package_reads_it(name, instance):
    instance.write_bytes(LAYOUTS[name])
    problem = qm.read(instance)
    unit, *matrices = checker.read_qaplib(LAYOUTS[name])
    expected = [problem.costs.flow, problem.costs.distance, problem.linear]
    assert (np.array(matrices) * unit).tolist() == np.array(expected).tolist()


@pytest.mark.parametrize(
    "text",
    [
        "",
        "words",
        "0",
        "1.5 1 1",
        "2\n0 1\n2 0",
        f"2\n{PAIR}nan",
        "1\n1e9999999999\n1",
        "1e999 1 1",
    ],
    ids=repr,
)
def test_a_file_that_is_no_instance_is_bad_input(text, instance, capsys):
    instance.write_text(text)
    assert checker.main(DATA / "backboard-1.proof", instance) == 2
    assert "the instance" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        pytest.param({"maximize": True}, "a maximization", id="maximize"),
        pytest.param({"forbidden": [(0, 1)]}, "forbidden placements", id="forbidden"),
        pytest.param({"current": range(5), "max_moves": 2}, "rules", id="max_moves"),
    ],
)
def test_a_constrained_problem_is_another_instance(change, cause, proof, instance, capsys):
    qm.solve(qm.read(write(instance, WHOLE)).constrained(**change), proof=proof)
    assert checker.main(proof, instance) == 1
    assert cause in capsys.readouterr().out


@pytest.mark.parametrize(
    ("linear", "code"),
    [pytest.param(9, 0, id="exact"), pytest.param(10, 1, id="added in doubles")],
)
def test_costs_that_cancel_are_added_exactly(linear, code, proof):
    """The first placement costs 3 * 3002399751580333 - 9007199254740990."""
    problem = [[2, 1, 0, 0, 1], np.ones(4), [linear, 11, 0, 0], np.zeros(4), np.zeros(4)]
    step = [checker.BY_SORTING, -1, 0, 0, 0, 0, linear, 0], [-1, -1, 1, 1, 1, 1], []
    data = checker.MAGIC + encoding.frame(*problem) + encoding.frame(*step)
    proof.write_bytes(data + encoding.ending(linear, [0, 1], len(data), zlib.crc32(data)))
    assert checker.main(proof) == 0
    assert checker.main(proof, DATA / "inputs" / "exactness" / "cancelling.dat") == code


@pytest.mark.parametrize(
    ("start", "said"),
    [
        pytest.param(None, "it has no assignment", id="no assignment"),
        pytest.param(range(5), "it leaves a gap", id="an assignment"),
    ],
)
@pytest.mark.parametrize("name", ["whole", "all fractional"])
def test_a_stopped_search_shows_only_a_bound(name, start, said, proof, instance, capsys):
    problem = qm.read(write(instance, MATRICES[name]))
    qm.solve(problem, proof=proof, node_limit=0, start=start)
    assert checker.main(proof, instance) == 0
    assert f"shows only a bound: {said}" in capsys.readouterr().out


def test_the_module_takes_both_files_and_tells_another_size(instance):
    command = [sys.executable, "-m", "qapmodels.proof.checker", DATA / "backboard-1.proof"]
    run = subprocess.run([*command, write(instance, WHOLE)], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (1, "")
    assert "facilities, not 5" in run.stdout
