"""A block that is abandoned leaves the process as it was."""

import sys
import time
from contextlib import suppress
from importlib import import_module

import pytest
from pyomo.common.tee import capture_output, redirect_fd

from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError, abandonable


def test_the_error_waits_until_pyomo_has_given_the_output_back(monkeypatch):
    restore, restored = redirect_fd.__exit__, []

    def slowly(*arguments):
        for _ in range(30):
            time.sleep(0.01)
        restored.append(restore(*arguments))

    def solve():
        with abandonable(Deadline(0.1)):
            with capture_output(capture_fd=True):
                pass
            for _ in range(6000):
                time.sleep(0.01)

    monkeypatch.setattr(redirect_fd, "__exit__", slowly)
    with pytest.raises(TimeUpError):
        solve()
    assert len(restored) >= 2  # standard output and standard error


def test_an_import_is_never_abandoned_halfway(tmp_path, monkeypatch):
    (tmp_path / "slow_to_import.py").write_text("import time\ntime.sleep(0.3)\nis_whole = True\n")
    monkeypatch.syspath_prepend(tmp_path)

    def import_and_go_on():
        with abandonable(Deadline(0.05)):
            import_module("slow_to_import")
            while True:
                pass

    with pytest.raises(TimeUpError):
        import_and_go_on()
    assert sys.modules.pop("slow_to_import").is_whole


@pytest.mark.slow
def test_a_block_that_swallows_the_error_is_struck_again():
    def swallow_and_go_on():
        with abandonable(Deadline(0.05)):
            with suppress(TimeUpError):
                while True:
                    pass
            while True:
                pass

    with pytest.raises(TimeUpError):
        swallow_and_go_on()
