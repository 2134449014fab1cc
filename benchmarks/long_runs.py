"""Checkpoints, the cluster, and memory over time. The cluster needs the extra ``cluster``."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
from harness import BEST_KNOWN, Rows, limit, qaplib, require_correct, run_sections, seconds_or_gap

import qapmodels as qm
from qapmodels.solvers.search.checkpoint import Checkpoint


def checkpoints() -> Rows:
    """Two runs differ by more than the cost, so the saves themselves are timed."""
    yield "Instance", "Interval", "Seconds", "Saves", "Share of the time", "Largest file"
    save, saves = Checkpoint.save, []

    def timed_save(checkpoint: Checkpoint, snapshot: object) -> None:
        start = time.perf_counter()
        save(checkpoint, snapshot)
        saves.append((time.perf_counter() - start, path.stat().st_size))

    Checkpoint.save = timed_save
    with TemporaryDirectory() as folder:
        path = Path(folder, "search.json")
        problem = qm.read(qaplib("nug20"))
        result = qm.solve(problem, checkpoint=path, checkpoint_every=1, time_limit=limit(10))
    Checkpoint.save = save
    seconds, sizes = zip(*saves, strict=True)
    share = f"{sum(seconds) / result.seconds:.2%}"
    yield "nug20", "1 s", f"{result.seconds:.1f}", len(saves), share, f"{max(sizes) / 1000:,.1f} kB"


def cluster() -> Rows:
    from distributed import Client, LocalCluster, get_task_stream

    yield (
        "Instance",
        "Seconds, two threads",
        "Seconds, two Dask workers",
        "Ratio",
        "Tasks",
        "Mean task",
        "Orchestrator per task",
    )
    problem = qm.read(qaplib("nug22"))
    qm.solve(qm.generate("grid", 8), bound="dnn-cuts")  # load the kernels
    threads = qm.solve(problem, workers=2, time_limit=limit(60))
    local = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with local, Client(local) as client:
        client.run(qm.solve, qm.generate("grid", 8), bound="dnn-cuts")  # load the kernels
        with get_task_stream(client) as stream:
            start = time.process_time()  # the scheduler runs in this process too
            remote = qm.solve(problem, scheduler=client, time_limit=limit(60))
            own = time.process_time() - start
    require_correct("nug22", remote.to_dict(), BEST_KNOWN["nug22"])
    tasks = max(len(stream.data), 1)
    busy = sum(
        s["stop"] - s["start"]
        for t in stream.data
        for s in t["startstops"]
        if s["action"] == "compute"
    )
    times = (
        seconds_or_gap(threads.to_dict()),
        seconds_or_gap(remote.to_dict()),
        f"{remote.seconds / threads.seconds:.2f}",
    )
    yield "nug22", *times, tasks, f"{1000 * busy / tasks:.0f} ms", f"{1000 * own / tasks:.1f} ms"


def memory() -> Rows:
    """The largest resident size in each two minutes of a search that does not end."""
    yield "Instance", *(f"Minutes {k} to {k + 2}" for k in range(0, 10, 2))
    peaks = [0] * 5

    def note(result: qm.Result) -> None:
        period = min(int(result.seconds // 120), 4)
        peaks[period] = max(peaks[period], psutil.Process().memory_info().rss)

    with TemporaryDirectory() as folder:
        problem, path = qm.generate("uniform", 24), Path(folder, "search.json")
        qm.solve(problem, time_limit=limit(600), checkpoint=path, progress=note)
    yield "uniform, n = 24", *(f"{peak / 2**20:.0f} MB" for peak in peaks)


if __name__ == "__main__":
    run_sections(checkpoints, cluster, long=[memory])
