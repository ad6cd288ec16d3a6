"""Hands time slices to Dask, which places them and repeats those of a lost worker."""

import signal
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from distributed import Client, Future, LocalCluster, wait

from .binary import Slice, run_slice
from .store import Store

RETRIES = 3
# Each thread has one slice to run and one to start on, without waiting for the driver.
SLICES_PER_THREAD = 2
# Splitting has no time limit, so it also gets past a box that takes longer than a slice.
MOST_SLICES_UNSPLIT = 8
PARTS = 4
# Most new units end at once. A long slice begun among them would leave the other workers idle.
SHORT_SECONDS = 0.5
SECONDS_BETWEEN_LOOKS_FOR_WORKERS = 1


@contextmanager
def local_cluster(workers: int | None = None) -> Iterator[Client]:
    """A cluster on loopback with so many single-threaded workers, or one for each core."""
    with (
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
    try:
        while waiting or running:
            capacity = SLICES_PER_THREAD * max(1, sum(client.nthreads().values()))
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
                result = future.result()
                unit, slices = running.pop(future)
                waiting.extend((part, slices) for part in store.replace(unit, result))
                on_slice()
    finally:
        for future in running:
            future.release()


def _next_done(futures: "list[Future[Slice]]") -> "list[Future[Slice]]":
    try:
        return list(wait(futures, SECONDS_BETWEEN_LOOKS_FOR_WORKERS, return_when="FIRST_COMPLETED").done)
    except TimeoutError:
        return []
