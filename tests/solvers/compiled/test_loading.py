"""Kernels that cannot load, and the key of their cache."""

import ast
import subprocess
import sys

import pytest

from qapmodels.basics.errors import SolverError
from qapmodels.proof import checker
from qapmodels.solvers.engines.compiled.loading import load_kernel
from qapmodels.solvers.kernels.cache import FROM_THE_CHECKER, cache_key
from tests.support import ROOT

FAULTS = {
    "no Numba": "sys.modules['numba'] = None",
    "a private part is gone": "import numba.core.caching as c; del c.NullCache",
}


def run_with(fault, *arguments):
    program = f"import sys; {fault}; from qapmodels.cli import main; main()"
    command = [sys.executable, "-c", program, *arguments, ROOT / "data" / "clinic.json"]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS)
def test_a_broken_numba_gives_one_line_that_names_the_other_engine(fault):
    run = run_with(FAULTS[fault], "bounds", "--bound", "lap", "--engine", "compiled")
    assert (run.returncode, run.stderr.count("\n")) == (1, 1)
    assert "--engine pyomo" in run.stderr


@pytest.mark.slow
def test_the_other_engine_needs_no_numba():
    assert "Optimal: cost 3381" in run_with(FAULTS["no Numba"], "solve", "--engine", "pyomo").stdout


def test_a_failed_compilation_gives_one_line(monkeypatch):
    def fail(_):
        raise TypeError("no such overload\nand a page of details")

    monkeypatch.setattr("qapmodels.solvers.engines.compiled.warming.warm_up", fail)
    with pytest.raises(SolverError, match=r"\(TypeError: no such overload\); --engine pyomo"):
        load_kernel.__wrapped__("lap")


@pytest.mark.parametrize("name", FROM_THE_CHECKER)
def test_the_cache_key_follows_the_checkers_constants(monkeypatch, name):
    before = cache_key()
    monkeypatch.setattr(checker, name, 99)
    assert cache_key() != before


def test_the_kernels_take_no_other_value_from_outside():
    not_compiled_in = {"Floats", "Indices", "Mask", "Singles"}  # annotations
    not_compiled_in |= {"InputError", "replacing", "cache_folder"}  # for the cache itself
    imported = set()
    for source in (ROOT / "solvers" / "kernels").glob("*/*.py"):
        for node in ast.walk(ast.parse(source.read_text())):
            module = node.module if isinstance(node, ast.ImportFrom) else ""
            if module.startswith("qapmodels") and ".kernels" not in module:
                imported |= {alias.name for alias in node.names}
    assert imported - not_compiled_in == set(FROM_THE_CHECKER)
