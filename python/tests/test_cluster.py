"""Shards and batches on a real Dask cluster of two processes."""

import os
import signal
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from distributed import Client, LocalCluster, Worker, WorkerPlugin

import permacert

MATRIX = np.random.default_rng(5).integers(1, 10, (24, 24))


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    settings = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster,
        Client(cluster) as client,
    ):
        yield client


class KillOneWorker(WorkerPlugin):
    """The first worker to start a third task kills itself, losing that task and two results."""

    def __init__(self, marker: Path) -> None:
        self.marker = marker
        self.started = 0

    def setup(self, worker: Worker) -> None:
        self.started = 0

    def transition(self, key: Any, start: str, finish: str, **kwargs: Any) -> None:
        self.started += finish == "executing"
        if self.started == 3:
            try:
                self.marker.touch(exist_ok=False)
            except FileExistsError:
                return
            os.kill(os.getpid(), signal.SIGKILL)


def test_a_killed_worker_changes_nothing(client: Client, tmp_path: Path) -> None:
    undisturbed = permacert.permanent(MATRIX, client=client, shards=3)
    before = set(client.run(os.getpid).values())
    client.register_plugin(KillOneWorker(tmp_path / "killed"), name="kill")
    disturbed = permacert.permanent(MATRIX, client=client, shards=16)
    client.unregister_worker_plugin("kill")
    client.wait_for_workers(2)
    assert len(before - set(client.run(os.getpid).values())) == 1
    assert disturbed.certificate() == undisturbed.certificate()
    assert disturbed.exact == permacert.permanent(MATRIX, method="exact").exact is not None


def test_sums_are_sharded_by_default(client: Client) -> None:
    couplings = (MATRIX + MATRIX.T)[:16, :16] / 64
    spread = permacert.ising(couplings, method="sum", client=client)
    local = permacert.ising(couplings, method="sum")
    assert max(spread.lower, local.lower) <= min(spread.upper, local.upper)
    assert spread.radius < 1e-9
    assert permacert.check(spread).quantity == "ising"


def test_an_exact_value_past_the_budget_is_sharded(client: Client) -> None:
    spread = permacert.permanent(MATRIX, method="exact", budget=1e-6, client=client)
    assert spread.exact == permacert.permanent(MATRIX, method="exact").exact


def test_a_batch_keeps_its_order(client: Client) -> None:
    batch = permacert.Batch(MATRIX[:n, :n] for n in (9, 3, 12, 3, 1))
    spread, local = permacert.permanent(batch, client=client), permacert.permanent(batch)
    assert [r.order for r in spread] == [9, 3, 12, 3, 1]
    assert [r.certificate() for r in spread] == [r.certificate() for r in local]


def test_errors_and_verdicts_come_back(client: Client) -> None:
    with pytest.raises(permacert.InputError, match="symmetric"):
        permacert.hafnian(MATRIX, client=client)
    assert permacert.audit("per", [[2]], 3, client=client).verdict == "refuted"
