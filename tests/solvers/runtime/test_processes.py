import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from qapmodels.solvers.runtime.processes import process_pool

posix_only = pytest.mark.skipif(os.name != "posix", reason="it sends POSIX signals")

# A script with no `__main__` guard. Its worker prints, and then holds the interpreter's lock.
PARENT = """
import sys
from qapmodels.solvers.runtime.processes import process_pool
pool = process_pool(1)
pool.submit(lambda: (print("started"), sum(range(10**18))))
print("guarded", flush=True)
sys.stdin.read()
"""


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_a_busy_worker_ends_silently_with_its_parent(ending, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(PARENT)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, script], text=True, **pipes) as parent:
        assert (parent.stdout.readline(), parent.stderr.readline()) == ("guarded\n", "started\n")
        getattr(parent, ending)()
        # The worker shares a pipe, so it closes only when both have ended.
        assert parent.communicate(timeout=60) == ("", "")


def test_a_worker_has_one_blas_thread_and_does_not_import_the_package():
    def look():
        import numpy  # noqa: F401, ICN001
        from threadpoolctl import threadpool_info

        return {pool["num_threads"] for pool in threadpool_info()}, "qapmodels" in sys.modules

    with process_pool(1) as pool:
        threads, has_imported = pool.submit(look).result()
    assert threads <= {1}
    assert not has_imported


def test_shutting_down_kills_a_busy_worker_and_fails_the_waiting_tasks(capfd):
    with process_pool(1) as pool:
        pid = pool.submit(os.getpid).result()
        futures = [pool.submit(time.sleep, 600) for _ in range(8)]
        futures[-1].cancel()
    assert not psutil.pid_exists(pid)
    assert all(future.exception(timeout=0) for future in futures)
    assert capfd.readouterr() == ("", "")


@posix_only
def test_ctrl_c_is_ignored_from_the_start():
    before = set(psutil.Process().children())
    with process_pool(1) as pool:
        for child in set(psutil.Process().children()) - before:
            if "--pipe" in child.cmdline():
                child.send_signal(signal.SIGINT)
        assert pool.submit(signal.raise_signal, signal.SIGINT).result() is None


@posix_only
@pytest.mark.parametrize(
    ("task", "cause"),
    [
        pytest.param((os._exit, 3), "ended with exit code 3", id="exit"),
        pytest.param((signal.raise_signal, 11), "killed by signal 11$", id="crash"),
        pytest.param((signal.raise_signal, 9), "perhaps for its memory", id="memory"),
    ],
)
def test_the_death_of_a_worker_is_explained(task, cause, capfd):
    with process_pool(2) as pool:
        with pytest.raises(ChildProcessError, match=cause):
            pool.submit(*task).result()
        with pytest.raises(ChildProcessError, match=cause):
            pool.submit(os.getpid).result()
    assert capfd.readouterr() == ("", "")
