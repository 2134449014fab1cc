"""A real scheduler and real worker processes, on loopback."""

import os
import signal
import socket
import subprocess
import sys
import threading

import pytest
from distributed import Client, LocalCluster

import qapmodels as qm
from qapmodels.studies.validation.enumeration import enumerated_optimum

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("cluster")]

UNAIDED = qm.SearchOptions(heuristic=False)


def new_cluster(**options):
    return LocalCluster(host="127.0.0.1", threads_per_worker=1, dashboard_address=None, **options)


@pytest.fixture(scope="module")
def client():
    with new_cluster(n_workers=2) as cluster, Client(cluster, set_as_default=False) as connected:
        yield connected


def test_either_engine_finds_the_optimum_and_reports_every_node(client, engine):
    problem, reports = qm.linear_ordering(qm.generate("uniform", 6).costs.flow), []
    result = qm.solve(
        problem,
        bound="lap",
        engine=engine,
        scheduler=client,
        options=UNAIDED,
        callback=reports.append,
    )
    assert (result.status, result.objective) == ("optimal", enumerated_optimum(problem))
    assert sum(report.bounded for report in reports) == result.nodes


def test_killing_a_worker_in_mid_run_loses_nothing(client, tmp_path):
    problem, pids, killed = qm.generate("uniform", 12, seed=2), client.run(os.getpid), []

    def kill_one(progress):
        if progress.nodes > 20 and not killed:
            killed.append(os.kill(next(iter(pids.values())), signal.SIGKILL))

    how = {"bound": "lap", "options": UNAIDED, "proof": tmp_path / "a.proof"}
    result = qm.solve(problem, **how, scheduler=client, progress=kill_one)
    assert killed
    assert qm.verify(problem, result.proof).bound == result.objective
    assert (result.status, result.objective) == ("optimal", qm.solve(problem).objective)
    client.wait_for_workers(2)


def test_a_subtree_whose_task_failed_stays_open(client, tmp_path, notices):
    def sabotage(broken):
        from qapmodels.solvers.strategy.compiled_search import CompiledSearch

        sound = CompiledSearch.__dict__.get("sound", CompiledSearch.explore)
        CompiledSearch.sound = sound
        CompiledSearch.explore = lambda self, node, *rest: (
            1 / 0 if broken and node.placed else sound(self, node, *rest)
        )

    problem, path = qm.generate("uniform", 8), tmp_path / "search.json"
    arguments = {"bound": "ilap", "scheduler": client, "options": UNAIDED, "checkpoint": path}
    client.run(sabotage, True)
    failed = qm.solve(problem, **arguments)
    client.run(sabotage, False)
    assert (failed.status, failed.stop_reason) == ("feasible", "worker_failure")
    assert "ZeroDivisionError" in notices()
    assert failed.bound <= qm.solve(problem, **arguments).objective == enumerated_optimum(problem)


def test_the_commands_take_an_address(client, cli):
    for name, size in (("a.dat", 4), ("b.dat", 3)):
        qm.write(qm.generate("uniform", size), name)
    remote = ["--bound", "lap", "--scheduler", client.scheduler.address, "--json"]
    best = cli("solve", "a.dat", *remote).json["objective"]
    rows = cli("compare", "a.dat", "b.dat", "--milp", "xia-yuan", *remote).json["rows"]
    assert [row["instance"] for row in rows] == ["a", "a", "b", "b"]
    assert rows[0]["objective"] == best == enumerated_optimum(qm.read("a.dat"))
    validated = cli("validate", "a.dat", "b.dat", *remote).json
    assert validated["passed"]
    assert {check["instance"] for check in validated["checks"]} == {"a.dat", "b.dat"}


def test_an_unreachable_scheduler_is_a_clear_error(example):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(qm.InputError, match=r"no Dask scheduler answers at 127\.0\.0\.1"):
            qm.solve(example, scheduler=f"127.0.0.1:{unused.getsockname()[1]}")


def test_without_dask_the_extra_is_named(example, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(qm.InputError, match=r"\[cluster\]"):
        qm.solve(example, scheduler="127.0.0.1:1")


def test_every_command_refuses_a_worker_of_another_version(client, cli, monkeypatch, example):
    qm.write(example, "a.json")
    monkeypatch.setattr("qapmodels.solvers.runtime.cluster.version", lambda _: "0.0.0")
    for command in ("solve", "compare", "validate"):
        run = cli(command, "a.json", "--bound", "lap", "--scheduler", client.scheduler.address)
        assert (run.code, "not 0.0.0" in run.err) == (1, True)


def test_a_silent_scheduler_blocks_neither_a_limit_nor_a_signal(tmp_path, example, monkeypatch):
    """Each run would hang, and none is timed."""
    file = tmp_path / "scheduler.json"
    command = ["-m", "distributed.cli.dask_scheduler", "--host", "127.0.0.1", "--port", "0"]
    command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", file]
    process = subprocess.Popen([sys.executable, *command], stderr=subprocess.DEVNULL)
    try:
        with Client(scheduler_file=file, set_as_default=False) as own:
            address = own.scheduler.address

        def frozen(*, then=None, **limits):
            def freeze(_):
                process.send_signal(signal.SIGSTOP)
                if then:
                    threading.Timer(1.2, signal.raise_signal, [then.pop()]).start()

            process.send_signal(signal.SIGCONT)
            return qm.solve(example, scheduler=address, progress=freeze, **limits).stop_reason

        assert frozen(time_limit=1.5) == "time_limit"
        assert frozen(then=[signal.SIGTERM]) == "interrupted"
        monkeypatch.setattr("qapmodels.solvers.runtime.cluster.SILENCE_SECONDS", 0.5)
        assert frozen() == "worker_failure"
    finally:
        process.kill()
        process.wait()
