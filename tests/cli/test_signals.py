"""Real processes, stopped and killed."""

import json
import random
import signal
import subprocess
import sys
import time

import pytest

import qapmodels as qm

pytestmark = pytest.mark.slow


def start(*arguments):
    command = [sys.executable, "-m", "qapmodels", "solve", *map(str, arguments), "--json"]
    return subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell may ignore it
    )


@pytest.mark.parametrize(
    ("number", "size", "flags"),
    [(signal.SIGINT, 24, []), (signal.SIGTERM, 12, ["--engine", "pyomo"])],
    ids=["SIGINT, compiled", "SIGTERM, pyomo"],
)
def test_a_signal_ends_a_search_with_its_best_saved(tmp_path, number, size, flags):
    qm.write(problem := qm.generate("uniform", size), tmp_path / "a.dat")
    outputs = ["-o", tmp_path / "a.sln", "--checkpoint", tmp_path / "a.json"]
    process = start(tmp_path / "a.dat", *flags, *outputs)
    line = next(line for line in process.stderr if "nodes/s" in line)
    process.send_signal(number)
    result = json.loads(process.communicate()[0])
    assert all(word in line for word in ("best", "bound", "gap", "done"))
    assert (process.returncode, result["stop_reason"]) == (130, "interrupted")
    saved = qm.evaluate(problem, qm.read_solution(problem, tmp_path / "a.sln"))
    assert result["bound"] < result["objective"] == saved
    assert json.loads((tmp_path / "a.json").read_text())["open"]


@pytest.mark.parametrize("delay", [None, 1.5], ids=["while building", "while HiGHS does not poll"])
def test_a_signal_ends_a_milp(tmp_path, delay):
    qm.write(qm.generate("uniform", 13), tmp_path / "a.dat")
    (tmp_path / "signalling.py").write_text(f"""
import os, threading
from qapmodels.models.formulations.adams_johnson import build as build_adams_johnson
def build(problem):
    model = build_adams_johnson(problem)
    threading.Timer({delay or 0}, os.kill, [os.getpid(), 15]).start()
    while {delay is None}:
        pass
    return model
""")
    process = start(tmp_path / "a.dat", "--milp", f"{tmp_path / 'signalling.py'}:build", "-q")
    output, errors = process.communicate(timeout=60)
    result = json.loads(output)
    assert (process.returncode, result["status"], errors) == (130, "unknown", "")
    assert result["stop_reason"] == "interrupted"


@pytest.mark.parametrize(
    ("size", "poor_start", "proves"),
    [
        pytest.param(12, True, False, id="from a poor start"),
        pytest.param(12, False, True, id="with a proof"),
        pytest.param(14, False, True, id="with a long proof", marks=pytest.mark.soak),
    ],
)
def test_killing_and_resuming_gives_the_optimum(tmp_path, size, poor_start, proves):
    problem, checkpoint = qm.generate("uniform", size, seed=2), tmp_path / "search.json"
    qm.write(problem, tmp_path / "a.dat")
    flags = ["--checkpoint", checkpoint, "--checkpoint-every", 0]
    flags += ["--bound", "lap", "--proof", tmp_path / "a.proof"] if proves else ["--bound", "ilap"]
    if poor_start:
        worst = qm.solve(problem.constrained(maximize=True), node_limit=1).assignment
        qm.write_solution(problem, worst, tmp_path / "poor.sln")
        flags += ["--start", tmp_path / "poor.sln", "--no-heuristic"]

    def written():
        return checkpoint.exists() and checkpoint.stat().st_mtime_ns

    moments, saved_nodes = random.Random(poor_start), []
    for workers in (1, 2):
        before, process = written(), start(tmp_path / "a.dat", *flags, "--workers", workers)
        while written() == before and process.poll() is None:
            time.sleep(0.005)
        time.sleep(moments.uniform(0, 0.1))
        process.kill()
        process.communicate()
        saved_nodes.append(json.loads(checkpoint.read_text())["nodes"])
    result = json.loads(start(tmp_path / "a.dat", *flags).communicate()[0])
    assert saved_nodes[0] < result["nodes"]
    assert (result["status"], result["objective"]) == ("optimal", qm.solve(problem).objective)
    assert not proves or qm.verify(problem, tmp_path / "a.proof").bound == result["objective"]
