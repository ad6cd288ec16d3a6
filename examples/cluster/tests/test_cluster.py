"""The driver on a local cluster, which listens on loopback only."""

import itertools
import json
import math
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import dask.config
import pytest
from distributed import Client, LocalCluster

from boxshave_cluster import BoxshaveError, Store, local_cluster, search
from boxshave_cluster.binary import call, run_slice

WEAK = ["--strategy", "hc4"]
SHORT_SLICE = 0.02


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    with local_cluster(2) as client:
        yield client


@pytest.fixture
def store(binary: str, model: Path, tmp_path: Path) -> Store:
    store = Store(tmp_path / "run")
    store.prepare(binary, model, 2, WEAK)
    return store


def assert_every_root_once(output: bytes) -> None:
    report = json.loads(output)
    assert report["status"] == "complete"
    assert {box["kind"] for box in report["boxes"]} == {"unique"}
    roots = [tuple(round(lo / math.pi, 9) for lo, _ in box["bounds"]) for box in report["boxes"]]
    assert sorted(roots) == list(itertools.product(range(1, 16), repeat=3))


def merged(binary: str, store: Store) -> bytes:
    return call(binary, *store.merge_arguments(), "--json")


def drive(binary: str, model: Path, *arguments: str | Path) -> subprocess.CompletedProcess[bytes]:
    command = [sys.executable, "-m", "boxshave_cluster", str(model), "--binary", binary]
    return subprocess.run([*command, *arguments], capture_output=True, timeout=300, check=False)


def test_unfinished_units_are_split_again(client: Client, binary: str, store: Store) -> None:
    search(client, store, binary, SHORT_SLICE)
    assert len(store.finished_units()) > 2
    assert_every_root_once(merged(binary, store))


def test_a_worker_killed_mid_run_loses_nothing(client: Client, binary: str, store: Store) -> None:
    processes: dict[str, int] = client.run(os.getpid)
    killed: list[str] = []

    def kill_a_busy_worker() -> None:
        busy = [worker for worker, tasks in client.processing().items() if tasks]
        if busy and not killed:
            os.kill(processes[busy[0]], signal.SIGKILL)
            killed.append(busy[0])

    search(client, store, binary, SHORT_SLICE, kill_a_busy_worker)
    assert killed
    assert_every_root_once(merged(binary, store))
    client.wait_for_workers(2, timeout=120)
    assert killed[0] not in client.nthreads()


def test_a_slice_that_dask_gives_up_is_submitted_again(binary: str, store: Store) -> None:
    deaths: list[str] = []
    with dask.config.set({"distributed.scheduler.allowed-failures": 0}), local_cluster(1) as client:

        def kill_the_busy_worker() -> None:
            if len(deaths) < 2 and any(client.processing().values()):
                ((worker, process),) = client.run(os.getpid).items()
                os.kill(process, signal.SIGKILL)
                deaths.append(worker)

        search(client, store, binary, SHORT_SLICE, kill_the_busy_worker)
    assert len(deaths) == 2
    assert_every_root_once(merged(binary, store))


def test_the_command_waits_for_workers_and_outlives_its_scheduler(
    binary: str, model: Path, tmp_path: Path
) -> None:
    command = [
        sys.executable,
        "-m",
        "boxshave_cluster",
        str(model),
        "--binary",
        binary,
        "-d",
        str(tmp_path / "run"),
    ]
    any_port = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=any_port
    ) as cluster:
        driver = subprocess.Popen(
            [*command, "--scheduler", cluster.scheduler_address], stderr=subprocess.PIPE
        )
        assert driver.stderr is not None
        assert driver.stderr.readline() == b"Waiting for workers to join the scheduler.\n"
        time.sleep(0.5)
    last_words = driver.communicate(timeout=120)[1]
    assert driver.returncode == 1
    assert (
        last_words
        == b"error: the scheduler is lost; once one is running, run the same command again to resume\n"
    )


def test_the_command_resumes_a_stopped_run(client: Client, binary: str, model: Path, store: Store) -> None:
    def stop() -> None:
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        search(client, store, binary, SHORT_SLICE, stop)
    assert json.loads(merged(binary, store))["status"] != "complete"

    assert client.scheduler is not None
    where = ["--scheduler", str(client.scheduler.address), "--directory", str(store.directory)]
    done = drive(binary, model, *where, "--search=--strategy hc4", "--", "--json")
    assert done.returncode == 0, done.stderr
    assert_every_root_once(done.stdout)


def test_a_crash_that_leaves_a_unit_beside_its_parts_does_no_harm(
    client: Client, binary: str, store: Store
) -> None:
    unit = store.open_units()[0]
    content = unit.read_bytes()
    parts = store.replace(unit, run_slice(binary, content, 0, 3))
    unit.write_bytes(content)
    parts[0].unlink()
    search(client, store, binary, 60)
    assert_every_root_once(merged(binary, store))


def test_the_command_starts_a_local_cluster_and_leaves_no_folder(
    binary: str, model: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    options = ["--workers", "1", "--search=--strategy hc4"]
    done = drive(binary, model, "--directory", tmp_path / "run", *options, "--", "--json")
    assert done.returncode == 0, done.stderr
    assert list(scratch.iterdir()) == []
    assert_every_root_once(done.stdout)


def test_a_directory_holds_one_search(binary: str, model: Path, store: Store) -> None:
    with pytest.raises(BoxshaveError, match="with other options"):
        store.prepare(binary, model, 2)
    model.write_text("variables x; constraints x = 1; end")
    with pytest.raises(BoxshaveError, match="another model"):
        store.prepare(binary, model, 2, WEAK)


def test_a_failure_on_a_worker_is_reported(client: Client, binary: str, store: Store) -> None:
    store.open_units()[0].write_bytes(b"boxshave")
    with pytest.raises(BoxshaveError, match="truncated"):
        search(client, store, binary, SHORT_SLICE)


def test_a_missing_binary_is_a_clear_error(model: Path, tmp_path: Path) -> None:
    done = drive(str(tmp_path / "absent"), model, "--directory", tmp_path / "run")
    assert (done.returncode, done.stderr[:17]) == (1, b"error: cannot run")
