"""Faults that must end in an error or a slower run, and never in a wrong answer."""

import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.solvers.bounds.dnn import eigen
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging
from qapmodels.solvers.engines.compiled.diver import Diver, KernelProblem
from qapmodels.solvers.engines.compiled.symmetry import find_symmetries
from qapmodels.solvers.results.incumbent import Incumbent
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.search.nodes import Node
from tests.support import ROOT


@pytest.mark.parametrize("family", ["lap", "tdtsp", "rlt1"])
def test_a_nan_in_a_kernel_is_an_error(family):
    root = qm.generate("uniform", 6).root
    linear = root.linear.copy()
    linear[2, 3] = np.nan
    diver = Diver(KernelProblem.of(replace(root, linear=linear), family, Charging.FULL))
    with pytest.raises(qm.SolverError, match="NaN"):
        diver.explore(Node((), 0.0), np.inf, 10**6, 10**12)


def test_a_nan_in_an_inherited_reduced_cost_is_an_error():
    diver = Diver(KernelProblem.of(qm.generate("grid", 10).root, "rlt1", Charging.FULL))
    child = diver.explore(Node((), 0.0), np.inf, 1, 0).open[0]
    child.inherited.pairs[:] = np.nan
    with pytest.raises(qm.SolverError, match="NaN"):
        diver.explore(child, 1e9, 1, 0)


@pytest.mark.parametrize("assignment", [[0, 1, 2, 3], [1, 1, 2, 3]])
def test_the_incumbent_takes_only_allowed_assignments(example, assignment):
    with pytest.raises(qm.SolverError, match="not allowed"):
        Incumbent(example.constrained(forbidden=[(0, 0)])).offer(np.array(assignment))


def test_another_lapack_gives_the_same_eigenpairs(monkeypatch):
    matrix = qm.generate("uniform", 7).costs.flow.astype(np.float32)
    monkeypatch.setattr(eigen, "_routine", lambda _: None)
    values, vectors = eigen.eigenpairs(matrix)
    assert np.allclose(vectors.T * values @ vectors, matrix, atol=1e-3)


@pytest.mark.slow
def test_a_chain_of_allowed_pairs_needs_no_recursion():
    size, zeros = 1500, np.zeros((1500, 1500))
    allowed = np.eye(size, k=1, dtype=bool) | np.eye(size, dtype=bool)
    allowed[-1] = np.arange(size) == 0
    root = replace(qm.Problem.from_matrices(zeros, zeros).root, allowed=allowed)
    assert root.any_permutation.tolist() == [*range(1, size), 0]


def test_symmetries_are_dropped_when_time_is_up():
    root = qm.generate("grid", 9).root
    assert len(find_symmetries(root, Deadline())[1].generators) == 7
    assert len(find_symmetries(root, Deadline(0))[1].generators) == 0


@pytest.mark.slow
def test_a_truncated_cache_file_is_rebuilt(tmp_path):
    (tmp_path / "small.py").write_text(
        "from qapmodels.solvers.kernels.compiler.decorators import entry\n"
        "@entry\ndef double(x): return 2 * x\n"
        "print(double(21), sum(double.stats.cache_hits.values()))"
    )

    def run():
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output([sys.executable, tmp_path / "small.py"], env=environment)

    assert run().split() == [b"42", b"0"]
    (file,) = tmp_path.rglob("*.code")
    file.write_bytes(file.read_bytes()[:100])
    assert run().split() == [b"42", b"0"]
    assert run().split() == [b"42", b"1"]


@pytest.mark.slow
def test_without_numbas_compiler_the_pyomo_engine_runs():
    def run(*flags):
        command = ["-m", "qapmodels", "solve", ROOT / "data" / "clinic.json", "--json", *flags]
        environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
        return subprocess.run([sys.executable, *command], env=environment, capture_output=True)

    assert json.loads(run().stdout)["objective"] == 3381
    refused = run("--engine", "compiled")
    assert (refused.returncode, refused.stderr.count(b"\n")) == (2, 1)
