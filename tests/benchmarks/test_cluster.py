"""A real Dask scheduler and two worker processes, on loopback."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import psutil
import pytest

from dfjsp.benchmarks import compare, read_experiment

distributed = pytest.importorskip("distributed")

WORKER = """
import asyncio, sys
from distributed import Worker

async def main():
    options = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with Worker(sys.argv[1], nthreads=1, local_directory=".", **options) as worker:
        await worker.finished()

asyncio.run(main())
"""
# Some runs crash their process. The first to find the file `stall` takes it and hangs.
HEURISTIC = """
import os, time
from helpers.draw import crashes

def run(instance, goal, seed):
    try:
        os.rename(STALL, f"{STALL}-{os.getpid()}")
        time.sleep(600)
    except FileNotFoundError:
        return os._exit(3) if crashes(seed) else guess(instance, goal, seed)
"""


def test_a_cluster_gives_the_local_results_even_if_a_worker_is_killed(
    tmp_path, mine, start, until, is_gone
):
    mine(f"STALL = {str(tmp_path / 'stall')!r}" + HEURISTIC)
    Path("helpers").mkdir()
    Path("helpers/draw.py").write_text("def crashes(seed): return seed % 8 == 0")
    options = {"instances": ["table8-02", "table8-04"], "runs": 8}
    options["heuristics"] = ["mine.py:run", "ga-topkor"]
    compare(**options, workers=1, out="local")
    Path("stall").touch()
    Path("elsewhere").mkdir()

    def hide_the_files(what, done, total):
        """The cluster's machines do not have them."""
        if Path("mine.py").exists():
            Path("mine.py").unlink()
            Path("helpers/draw.py").unlink()

    with distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        address = cluster.scheduler_address
        workers = [
            start("-c", WORKER, address, cwd="elsewhere", stderr=subprocess.DEVNULL) for _ in "ab"
        ]
        until(lambda: len(cluster.scheduler.workers) == 2)
        options |= {"scheduler": address, "out": "cluster", "progress": hide_the_files}
        with ThreadPoolExecutor(1) as thread:
            running = thread.submit(compare, **options)
            until(lambda: running.done() or list(tmp_path.glob("stall-*")))
            assert not running.done(), running.result()
            stalled = int(next(tmp_path.glob("stall-*")).name.partition("-")[2])
            [victim] = [w for w in workers if w.pid == psutil.Process(stalled).ppid()]
            victim.kill()
            running.result()
        until(lambda: is_gone(stalled))
        workers.remove(victim)
        assert not psutil.Process(workers[0].pid).children()

    local, remote = (read_experiment(f).runs.drop(columns="seconds") for f in ("local", "cluster"))
    pd.testing.assert_frame_equal(local, remote)
    assert len(remote) == 32
    assert set(remote["status"]) == {"ok", "died"}
