"""Hands time slices to Dask, which places them and repeats those of a lost worker."""

import signal
import sys
import tempfile
from collections import Counter, deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from pathlib import Path

import dask.config
from distributed import Client, Future, KilledWorker, LocalCluster, wait
from distributed.client import ClosedClientError
from distributed.comm.core import CommClosedError

from .binary import BoxshaveError, Slice, run_slice
from .store import Store

RETRIES = 3
# Dask gives a slice up once four workers have died with it. The driver then submits it anew, so many times.
RESUBMISSIONS = 5
# Each thread has one slice to run and one to start on, without waiting for the driver.
SLICES_PER_THREAD = 2
# Splitting has no time limit, so it also gets past a box that takes longer than a slice.
MOST_SLICES_UNSPLIT = 8
PARTS = 4
# Most new units end at once. A long slice begun among them would leave the other workers idle.
SHORT_SECONDS = 0.5
SECONDS_BETWEEN_LOOKS_FOR_WORKERS = 1


class SchedulerLostError(BoxshaveError):
    """The scheduler went away. Every finished slice is stored."""

    def __init__(self) -> None:
        super().__init__("the scheduler is lost; once one is running, run the same command again to resume")


@contextmanager
def local_cluster(workers: int | None = None) -> Iterator[Client]:
    """A cluster on loopback with so many single-threaded workers, or one for each core."""
    with (
        tempfile.TemporaryDirectory(prefix="boxshave-", ignore_cleanup_errors=True) as scratch,
        dask.config.set({"temporary-directory": scratch}),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            # The scheduler serves HTTP even without a dashboard. Any free port will do.
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
    ):
        # Ctrl-C reaches the whole process group, and it is for the driver to close the cluster.
        client.run(_ignore_ctrl_c)
        yield client


def _ignore_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def search(
    client: Client, store: Store, binary: str, seconds: float, on_slice: Callable[[], None] = lambda: None
) -> None:
    """Runs the store's open units in slices of `seconds` until none is left.

    `binary` is the program as the workers find it. `on_slice` is called after each slice is stored.
    """
    waiting = deque((unit, 0) for unit in store.open_units())
    running: dict[Future[Slice], tuple[Path, int]] = {}
    deaths: Counter[Path] = Counter()
    had_workers = True
    try:
        while waiting or running:
            threads = _thread_count(client)
            if threads == 0 and had_workers:
                print("Waiting for workers to join the scheduler.", file=sys.stderr)
            had_workers = threads > 0
            capacity = SLICES_PER_THREAD * max(1, threads)
            while waiting and len(running) < capacity:
                unit, slices = waiting.popleft()
                is_scarce = len(waiting) + len(running) < capacity
                parts = PARTS if is_scarce or slices >= MOST_SLICES_UNSPLIT else 1
                length = min(seconds, SHORT_SECONDS) if is_scarce or slices == 0 else seconds
                future = client.submit(
                    run_slice, binary, unit.read_bytes(), length, parts, pure=False, retries=RETRIES
                )
                running[future] = (unit, slices + 1 if parts == 1 else 0)
            for future in _next_done(list(running)):
                unit, slices = running.pop(future)
                try:
                    result = future.result()
                except KilledWorker as error:
                    deaths[unit] += 1
                    if deaths[unit] > RESUBMISSIONS:
                        raise BoxshaveError(f"workers keep dying on {unit}: do they lack memory?") from error
                    waiting.append((unit, slices))
                    continue
                waiting.extend((part, slices) for part in store.replace(unit, result))
                on_slice()
    except (CancelledError, CommClosedError, ClosedClientError) as error:
        raise SchedulerLostError from error
    finally:
        for future in running:
            future.release()


def _thread_count(client: Client) -> int:
    if client.status != "running":
        raise SchedulerLostError
    try:
        return sum(client.nthreads().values())
    except (OSError, AttributeError) as error:
        raise SchedulerLostError from error


def _next_done(futures: "list[Future[Slice]]") -> "list[Future[Slice]]":
    try:
        return list(wait(futures, SECONDS_BETWEEN_LOOKS_FOR_WORKERS, return_when="FIRST_COMPLETED").done)
    except TimeoutError:
        return []
