import json
import logging
import os
import shutil
import signal
import socket
import sys
from contextlib import ExitStack
from dataclasses import dataclass

import matplotlib
import pytest

pytest.register_assert_rewrite("tests.support")

import qapmodels as qm  # noqa: E402
from qapmodels.cli import main  # noqa: E402
from qapmodels.solvers.parameters import tuned  # noqa: E402
from tests.support import ROOT  # noqa: E402

# A background job starts with SIGINT ignored, and the tests of interrupts need it.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def no_real_downloads(tmp_path_factory):
    """Keep every test, and each process that it starts, from QAPLIB's address and the user's cache.

    The mirror is a port that is ours and that nothing listens on, so a download is refused.
    """
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        patch.setenv("QAPLIB_MIRROR", f"http://127.0.0.1:{closed.getsockname()[1]}")
        patch.setenv("QAPLIB_CACHE", str(tmp_path_factory.mktemp("qaplib")))
        # requests would hand even a loopback address to a proxy.
        patch.setenv("no_proxy", f"127.0.0.1,{os.environ.get('no_proxy', '')}")
        yield


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(monkeypatch, capfd, tmp_path):
    """Run the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(logging.root, "handlers", [])
        monkeypatch.setattr(sys, "argv", ["qapmodels", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return Run(ending.value.code or 0, *capfd.readouterr())

    yield run
    logging.getLogger("qapmodels").setLevel(logging.NOTSET)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """Work in a folder that has a copy of data/, as the manual and the examples assume."""
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    matplotlib.use("Agg")


@pytest.fixture
def notices(caplog):
    """Return a function that gives what the library has stated so far."""
    with caplog.at_level("INFO", "qapmodels"):
        yield lambda: "\n".join(caplog.messages)


@pytest.fixture
def tune():
    """Return a function that changes parameters until the test ends."""
    with ExitStack() as stack:
        yield lambda **changes: stack.enter_context(tuned(**changes))


@pytest.fixture
def early_dnn(tune):
    """Let `auto` treat small problems as it does large ones."""
    tune(
        auto={"least_size_for_dnn": 0},
        dnn_nodes={"least_size": 5, "advantage": 0, "advantage_in_a_proof": 0},
        admm={"least_order_for_tracking": 30},
    )


@pytest.fixture
def hopeless(tune):
    """Let a run with a time limit give up hope of a proof at once."""
    tune(time_limit={"earliest_global_bound": 0, "lag": 0})
    tune(search={"dive_work": 0})


@pytest.fixture(params=["pyomo", "compiled"])
def engine(request):
    return request.param


@pytest.fixture(scope="session")
def example():
    return qm.generate("example")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)
