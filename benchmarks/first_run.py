"""What a new user waits for, with an empty cache."""

import os
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import ROOT, Rows, qaplib, run, run_sections


def empty_cache() -> Rows:
    yield "Command", "Process seconds", "Again, with the cache"
    commands = {
        "`solve data/clinic.json`": ["solve", ROOT / "data" / "clinic.json"],
        "`solve` on nug15": ["solve", qaplib("nug15")],
        "`precompile`": ["precompile"],
    }
    for name, command in commands.items():
        with TemporaryDirectory() as folder:
            os.environ["NUMBA_CACHE_DIR"] = folder
            yield name, *(f"{run(*command, '--quiet').seconds:.1f}" for _ in range(2))


def demo() -> Rows:
    """This includes the installation of all dependencies, so it depends on the network."""
    yield "Command", "Process seconds", "Installed MB"
    with TemporaryDirectory() as folder:
        subprocess.run(["git", "clone", "--quiet", ROOT, folder], check=True)
        os.environ["NUMBA_CACHE_DIR"], start = f"{folder}/cache", time.perf_counter()
        subprocess.run(["make", "demo"], cwd=folder, check=True, capture_output=True)
        seconds = time.perf_counter() - start
        files = (path for path in Path(folder, ".venv").rglob("*") if not path.is_symlink())
        megabytes = sum(path.stat().st_size for path in files) / 2**20
        yield "`make demo` in a new clone", f"{seconds:.0f}", f"{megabytes:.0f}"


if __name__ == "__main__":
    run_sections(empty_cache, long=[demo])
