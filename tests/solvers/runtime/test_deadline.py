"""A block that is abandoned leaves the process as it was."""

import time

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
