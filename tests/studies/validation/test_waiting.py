"""`validate` says what it waits for, keeps what it has when stopped, and compiles only if asked."""

import json
import os
import pty
import signal
import subprocess
import sys

import pytest

import qapmodels as qm
from qapmodels.studies.validation import stages
from tests.support import ROOT

COMMAND = [sys.executable, "-m", "qapmodels", "validate"]
SMALL = qm.generate("uniform", 3)
ENDLESS_PAST_SIZE_3 = """
import time
from qapmodels.models.catalogue import MILPS
def build(node):
    while node.size > 3:
        time.sleep(0.05)
    return MILPS["xia-yuan"].build(node)
"""


def test_each_step_is_announced_before_its_check():
    events = []
    found = qm.validate(
        SMALL, bounds="lap", engine="pyomo", progress=events.append, activity=events.append
    )
    assert [event for event in events if isinstance(event, qm.Check)] == list(found.checks)
    (ended,) = (check for check in found.checks if check.name == "pyomo lap search = optimum")
    assert events.index("pyomo lap search (limit 60 s)") < events.index(ended)


def stop_at(words):
    def activity(step):
        if words in step:
            signal.raise_signal(signal.SIGTERM)

    return activity


def test_an_interrupt_keeps_the_checks_and_the_nodes_so_far():
    found = qm.validate(
        ROOT / "data" / "clinic.json",
        bounds=["lap", "ilap"],
        engine="pyomo",
        nodes=True,
        activity=stop_at("node optima, 3 of"),
    )
    assert (found.interrupted, found.passed) == (True, False)
    assert {check.outcome for check in found.checks} == {"passed"}
    assert found.checks[-1].name == "pyomo lap search = optimum"
    # The root was known, and two nodes had their turn.
    assert sum(node.optimum is not None for node in found.nodes) == 3 < len(found.nodes)


def test_an_interrupted_hunt_sums_up_the_problems_so_far():
    found = qm.validate(random=50, milp="xia-yuan", activity=stop_at("problem 3 of 50: looking"))
    assert found.interrupted
    assert {check.detail for check in found.checks} == {"on 2 problems"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("number", "make_channel"),
    [
        pytest.param(signal.SIGTERM, os.pipe, id="SIGTERM, with a log"),
        pytest.param(signal.SIGINT, pty.openpty, id="Ctrl-C, on a terminal"),
    ],
)
def test_a_long_wait_is_shown_and_can_be_stopped(tmp_path, number, make_channel):
    qm.write(SMALL, tmp_path / "small.dat")
    qm.write(qm.generate("uniform", 4), tmp_path / "hard.dat")
    (tmp_path / "slow.py").write_text(ENDLESS_PAST_SIZE_3)
    reading, writing = make_channel()
    flags = ["--milp", "slow.py:build", "--engine", "pyomo", "--bound", "lap", "--nodes", "--json"]
    with subprocess.Popen(
        [*COMMAND, "small.dat", "hard.dat", *flags],
        cwd=tmp_path,
        env=os.environ | {"TERM": "xterm"},
        stdout=subprocess.PIPE,
        stderr=writing,
    ) as process:
        os.close(writing)
        shown = b""
        while b"hard.dat: pricing assignments by" not in shown and process.poll() is None:
            shown += os.read(reading, 4096)
        process.send_signal(number)
        document = json.loads(process.stdout.read())
    os.close(reading)
    assert (process.returncode, document["interrupted"], document["passed"]) == (130, True, False)
    assert {row["instance"] for row in document["checks"] + document["nodes"]} == {"small.dat"}


@pytest.mark.slow
def test_a_small_problem_compiles_nothing_on_a_new_machine(tmp_path):
    run = subprocess.run(
        [*COMMAND, ROOT / "data" / "clinic.json", "--json"],
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        capture_output=True,
        check=True,
    )
    document = json.loads(run.stdout)
    (sentence,) = document["left_out"]
    assert (document["passed"], "--engine compiled" in sentence) == (True, True)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


@pytest.mark.parametrize(
    ("arguments", "checked"),
    [
        pytest.param({"problem": SMALL, "bounds": "ilap"}, {"pyomo"}, id="a bound"),
        pytest.param(
            {"problem": SMALL, "bounds": "ilap", "engine": "compiled"}, {"compiled"}, id="engine"
        ),
        pytest.param({"random": 1, "bounds": "ilap"}, {"pyomo", "compiled"}, id="random"),
        pytest.param(
            {"problem": SMALL, "bounds": "auto"}, {"auto"}, id="auto", marks=pytest.mark.slow
        ),
    ],
)
def test_what_is_asked_for_waits_for_the_compiler(monkeypatch, arguments, checked):
    monkeypatch.setattr(stages, "is_compiled", lambda _: False)
    found = qm.validate(**arguments)
    first_words = {check.name.split()[0] for check in found.checks}
    assert first_words & {"pyomo", "compiled", "auto"} == checked
    assert bool(found.left_out) == (checked == {"pyomo"})
