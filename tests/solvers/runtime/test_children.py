import subprocess
import sys

import pytest

# It says that it has started, and then holds the interpreter's lock for good.
BUSY = "import os; os.write(2, b'started\\n'); sum(range(10**18))"
PARENT = f"""
import sys
from qapmodels.solvers.runtime.children import Child
child = Child("-c", {BUSY!r})
print("guarded", flush=True)
sys.stdin.read()
"""


@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_a_busy_child_does_not_outlive_its_parent(ending):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", PARENT], text=True, **pipes) as parent:
        assert (parent.stdout.readline(), parent.stderr.readline()) == ("guarded\n", "started\n")
        getattr(parent, ending)()
        # The child shares this pipe, so it closes only when both have ended.
        assert parent.communicate(timeout=60) == ("", "")
