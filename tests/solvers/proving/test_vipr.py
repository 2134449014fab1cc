"""SCIP's checker, which we did not write, confirms our search. VIPRCHK is the path of its build."""

import os
import re
import shutil
import subprocess

import pytest

import qapmodels as qm
from tests.support import awkward_problem, brute_force

VIPRCHK = os.environ.get("VIPRCHK") or shutil.which("viprchk")
needs_checker = pytest.mark.skipif(not VIPRCHK, reason="set VIPRCHK to a build of viprchk")


def is_accepted(path):
    output = subprocess.run([VIPRCHK, path], capture_output=True, text=True).stdout
    return "Successfully verified" in output


@needs_checker
@pytest.mark.parametrize("costs", ["asymmetric", "negative", "near-ties", "sparse"])
@pytest.mark.parametrize(
    ("seed", "size", "bound", "limit"),
    [
        (0, 1, "lap", None),
        (1, 2, "rlt1", None),
        (2, 3, "lap", None),
        (3, 4, "rlt1", None),
        (4, 4, "lap", None),
        (5, 5, "rlt1", None),
        (6, 5, "lap", None),
        (7, 6, "rlt1", None),
        (8, 6, "lap", None),
        (9, 6, "rlt1", 2),
    ],
)
def test_a_certificate_passes(tmp_path, costs, seed, size, bound, limit):
    problem, path = awkward_problem(costs, size, seed), tmp_path / "a.vipr"
    unaided = qm.SearchOptions(heuristic=False)
    qm.solve(problem, bound=bound, options=unaided, node_limit=limit, proof=path)
    assert is_accepted(path)


@needs_checker
def test_a_raised_claim_fails(tmp_path, example):
    path = qm.solve(example, proof=tmp_path / "a.vipr").proof
    path.write_text(path.read_text().replace("RTP range 17 17", "RTP range 18 18"))
    assert not is_accepted(path)


def test_it_is_about_the_exported_model(tmp_path):
    problem = awkward_problem("negative", 5, seed=1).constrained(maximize=True)
    text = qm.solve(problem, proof=tmp_path / "a.vipr").proof.read_text()
    assert [path.name for path in tmp_path.iterdir()] == ["a.vipr"]
    exported = qm.export(problem, tmp_path / "a.lp", "adams-johnson")[0].read_text()
    symbols = r"\b[a-z_]+\([\d_]+\)"
    assert set(re.findall(symbols, text)) == set(re.findall(symbols, exported))
    assert "OBJ max" in text
    assert "RTP range {0:.0f} {0:.0f}".format(brute_force(problem)) in text


def test_its_limits_are_stated(tmp_path):
    for problem in (qm.generate("grid", 13), awkward_problem("fractional", 3, 0)):
        with pytest.raises(qm.InputError, match="whole costs and at most 12"):
            qm.solve(problem, proof=tmp_path / "a.vipr")
