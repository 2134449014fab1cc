"""What is left of a run whose process fails."""

import os
import sys
import threading

import pytest

import qapmodels as qm


@pytest.mark.slow
def test_a_failure_keeps_the_earlier_stages_and_the_later_runs(example, capfd):
    lock = threading.Lock()

    def crashes(_):
        print("not on standard output")
        os._exit(7)

    def exits(_):
        sys.exit(5)

    def holds_a_lock(_):
        lock.acquire()

    rows = qm.compare(example, milps=[crashes, exits, holds_a_lock, "xia-yuan"], jobs=1).rows
    assert [row.status for row in rows] == ["failed"] * 3 + ["optimal"]
    assert [row.engine for row in rows[:2]] == ["highs", "highs"]  # from the stage before the build
    for row, words in zip(rows, ("exit code 7", "exit code 5", "pickled"), strict=False):
        assert words in row.error
    assert capfd.readouterr() == ("", "not on standard output\n")
