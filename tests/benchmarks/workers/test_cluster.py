"""A real Dask scheduler and its worker processes, on loopback."""

import subprocess
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import psutil
import pytest

from dfjsp import DfjspWarning, InputError
from dfjsp.benchmarks import compare, read_experiment
from dfjsp.benchmarks.workers import cluster as module
from support import cases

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
# It shuts down in good order once there is a file `close`.
SCHEDULER = """
import asyncio, pathlib
from distributed import Scheduler

async def main():
    options = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with Scheduler(port=0, **options) as scheduler:
        print(scheduler.address, flush=True)
        while not pathlib.Path("close").exists():
            await asyncio.sleep(0.05)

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


ANYTIME = """
def improving(instance, goal, seed, time_limit):
    yield from (guess(instance, goal, seed) for _ in range(5))
"""


def test_programs_and_generators_travel_to_a_cluster(own, mine):
    def hide_the_files(what, done, total):
        for file in ("mine.py", "ga.sh"):
            Path(file).unlink(missing_ok=True)

    mine(ANYTIME)
    Path("ga.sh").write_text(f'[ $(($1 % 2)) = 0 ] && cp "{cases.TABLE2_SCHEDULE}" "$2"')
    options = {"instances": "figure3", "runs": 4, "workers": 1}
    options["heuristics"] = ["mine.py:improving", "cmd:sh ga.sh {seed} {out}"]
    own.add_worker()
    compare(**options, out="local")
    with warnings.catch_warnings(action="ignore"):  # The worker may be late.
        compare(**options, out="cluster", scheduler=own.address, progress=hide_the_files)
    local, remote = (read_experiment(f).runs.drop(columns="seconds") for f in ("local", "cluster"))
    pd.testing.assert_frame_equal(local, remote)
    assert set(remote["status"]) == {"ok", "died"}


@pytest.fixture
def own(start, monkeypatch):
    """A scheduler in a process of its own, without workers, and the clients that join it."""
    process = start("-c", SCHEDULER, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    with process.stdout:
        address = process.stdout.readline().strip()
    clients, connect = [], distributed.Client

    def client(*arguments, **options):
        clients.append(connect(*arguments, **options))
        return clients[-1]

    def lose(how):
        monkeypatch.setattr(module, "_ANSWER_SECONDS", 2, raising=False)
        clients[-1]._timeout = 1
        if how == "frozen":
            psutil.Process(process.pid).suspend()
        else:
            Path("close").touch() if how == "closed" else process.kill()
            process.wait()

    def add_worker():
        return start("-c", WORKER, address, stderr=subprocess.DEVNULL)

    monkeypatch.setattr(distributed, "Client", client)
    return SimpleNamespace(address=address, clients=clients, lose=lose, add_worker=add_worker)


def raises_lost(own):
    return pytest.raises(InputError, match=f"the connection to {own.address} is lost")


@pytest.mark.filterwarnings("ignore:.*no workers")
@pytest.mark.parametrize("given_up", [False, True])
def test_a_scheduler_lost_during_the_references(own, until, given_up):
    def progress(what, done, total):
        if what == "references":
            own.lose("killed")
            until(lambda: not given_up or own.clients[0].scheduler is None)

    with raises_lost(own):
        compare("figure3", "cga", runs=2, scheduler=own.address, out="out", progress=progress)
    assert len(list(Path("out/references").iterdir())) == 1


@pytest.mark.filterwarnings("ignore:.*no workers")
@pytest.mark.parametrize("how", ["killed", "closed", "frozen"])
def test_a_scheduler_lost_during_the_runs_leaves_what_can_be_resumed(own, mine, how):
    def progress(what, done, total):
        if (what, done) == ("runs", 2):
            own.lose(how)

    own.add_worker()
    options = {"instances": "figure3", "heuristics": mine(), "runs": 80, "out": "out"}
    with raises_lost(own):
        compare(**options, scheduler=own.address, progress=progress)
    kept = Path("out/runs.jsonl").read_text()
    assert 2 <= kept.count("\n") < 80
    compare(**options, workers=1)
    assert Path("out/runs.jsonl").read_text().startswith(kept)
    assert read_experiment("out").complete


@pytest.mark.parametrize("how", ["killed", "closed"])
def test_a_scheduler_lost_while_there_is_no_worker(own, mine, how):
    with warnings.catch_warnings(action="ignore"):
        warnings.simplefilter("always", DfjspWarning)
        warnings.showwarning = lambda *_: own.lose(how)
        with raises_lost(own):
            compare("figure3", mine(), scheduler=own.address)


def test_each_wait_for_a_worker_is_announced(own, mine):
    said, workers = [], []

    def answer(message, *_):
        said.append(str(message))
        workers.append(own.add_worker())

    def progress(what, done, total):
        if (what, done) == ("runs", 2):
            for worker in workers:
                worker.kill()

    # With the command line's filter, which shows no text twice.
    with warnings.catch_warnings(action="ignore"):
        warnings.simplefilter("default", DfjspWarning)
        warnings.showwarning = answer
        table = compare("figure3", mine(), runs=80, scheduler=own.address, progress=progress)
    assert len(said) == 2
    assert all(f"{own.address} has no workers" in message for message in said)
    assert table[["runs", "failures"]].values.tolist() == [[80, 0]]
