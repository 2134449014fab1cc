"""What a script relies on."""

import csv
import json
import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from tests.support import DATA, ROOT

CLINIC = ROOT / "data" / "clinic.json"


def test_the_version_is_the_installed_one(cli):
    assert cli("--version").out == f"qapmodels {version('qapmodels')}\n"


@pytest.mark.slow
def test_quiet_leaves_only_the_result(cli):
    command = ["compare", DATA / "inputs" / "header_extra.dat", "--bound", "lap", "--json"]
    assert "note:" in cli(*command).err
    for run in (cli(*command, "--quiet"), cli("-q", *command)):
        assert (run.err, run.json["complete"]) == ("", True)


@pytest.mark.slow
def test_a_dash_is_standard_output(cli):
    assert json.loads(cli("generate", "grid", "--size", 3, "-o", "-").out)["flow"]
    solved = cli("solve", CLINIC, "-o", "-")
    assert len(list(csv.DictReader(solved.out.splitlines()))) == 6
    assert "Optimal" in solved.err
    assert cli("solve", CLINIC, "-o", "-", "-q").err == ""
    assert cli("compare", CLINIC, "--bound", "lap", "-o", "-").out.startswith("instance,method")
    assert cli("export", CLINIC, "-o", "-", "--format", "mps").out.endswith("ENDATA\n")
    assert not list(Path().iterdir())
    cli("export", CLINIC, "-o", "a.lp")
    assert cli("export", CLINIC, "-o", "-").out == Path("a.lp").read_text()


def test_standard_output_takes_one_document(cli):
    assert cli("solve", CLINIC, "-o", "-", "--json").code == 2
    assert cli("export", CLINIC, "-o", "-", "--model", "lap", "--model", "ilap").code == 2


def test_the_help_has_headings(cli):
    assert {"The problem:", "When to stop:"} <= set(cli("solve", "--help").out.splitlines())


@pytest.mark.slow
def test_a_small_problem_does_not_wait_for_the_compiler(tmp_path):
    program = f"""
import sys, qapmodels as qm
result = qm.solve(qm.read({str(CLINIC)!r}))
print(result.objective, result.engine, "numba" in sys.modules)
"""
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    output = subprocess.check_output([sys.executable, "-c", program], env=environment)
    assert output.split() == [b"3381.0", b"pyomo", b"False"]


@pytest.mark.slow
def test_a_run_loads_only_the_kernels_that_it_uses():
    program = """
import qapmodels as qm
from qapmodels.solvers.kernels import cache
qm.solve(qm.generate("grid", 9), bound="lap", options=qm.SearchOptions(heuristic=False))
print(*cache._loaded)
"""
    assert subprocess.check_output([sys.executable, "-c", program]).split() == [b"lap"]
