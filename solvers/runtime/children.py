"""Python in another process, spoken to in pickles.

Unlike multiprocessing's, a plain child needs no guard in the user's script and inherits no threads.
"""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from typing import Any

_ENVIRONMENT = {
    # Children already fill the processors.
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    # glibc would hand each large temporary array back to the system, and fault it in again.
    "MALLOC_TOP_PAD_": str(2**26),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
}

# Its input ends when our process does, however that comes about.
_GUARD = "import os, sys; sys.stdin.buffer.read(); os.kill(int(sys.argv[1]), 9)"


class Guard:
    """Kills a process if ours ends first, even by SIGKILL.

    It is a small process of its own. A thread in the guarded one would not run while compiled code
    holds the interpreter's lock, and a solver's program has no such thread.
    """

    def __init__(self, guarded: "subprocess.Popen[bytes]") -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _GUARD, str(guarded.pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # out of the reach of Ctrl-C
        )

    def dismiss(self) -> None:
        """Call this when the guarded process ends, since another may get its id."""
        with self._process:
            self._process.kill()


class Child:
    """A process that does not outlive ours.

    `send` and `receive` raise `ChildProcessError` once it has ended.
    """

    def __init__(self, *arguments: object) -> None:
        self._process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ENVIRONMENT,
        )
        self._guard = Guard(self._process)

    def send(self, message: object) -> None:
        assert self._process.stdin is not None
        try:
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()
        except (OSError, ValueError):
            raise self._ended() from None

    def receive(self) -> Any:
        assert self._process.stdout is not None
        try:
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            raise self._ended() from None

    def kill(self) -> None:
        self._process.kill()
        self._guard.dismiss()

    def close(self) -> None:
        self.kill()
        with suppress(OSError), self._process:
            pass

    def _ended(self) -> ChildProcessError:
        code = self._process.wait()
        self._guard.dismiss()
        how = f"was killed by signal {-code}" if code < 0 else f"ended with exit code {code}"
        return ChildProcessError(f"its process {how}{', perhaps for its memory' * (code == -9)}")
