"""A result survives a closed pipe, and a file that cannot be saved."""

import json
import os
import subprocess
import sys

import pytest

import qapmodels as qm
from tests.support import ROOT

SOLVE = ["solve", ROOT / "data" / "clinic.json", "--engine", "pyomo"]


def run_into_a_closed_pipe(folder, *arguments):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "qapmodels", *arguments]
    with os.fdopen(writer, "wb") as pipe:
        return subprocess.run(command, cwd=folder, stdout=pipe, stderr=subprocess.PIPE)


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--json"]], ids=["text", "json"])
def test_solve_saves_though_nobody_reads(tmp_path, flags):
    run = run_into_a_closed_pipe(tmp_path, *SOLVE, "-o", "a.json", *flags)
    assert (run.returncode, run.stderr) == (0, b"")
    assert json.loads((tmp_path / "a.json").read_text())["objective"] == 3381


@pytest.mark.slow
def test_a_file_for_a_closed_pipe_gives_no_traceback(tmp_path):
    run = run_into_a_closed_pipe(tmp_path, "generate", "example", "-o", "-")
    assert (run.returncode, run.stderr) == (0, b"")


def test_a_result_that_cannot_be_saved_is_printed(cli, monkeypatch):
    def fail(*_):
        raise qm.InputError("a.csv: no space left on device")

    monkeypatch.setattr(qm, "write_solution", fail)
    run = cli(*SOLVE, "-o", "a.csv", "--json")
    assert (run.code, run.json["objective"]) == (2, 3381)
    assert "no space left" in run.err
