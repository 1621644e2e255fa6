"""Work on a Dask cluster. Every task is a pure function of its arguments, so the scheduler may run
it again when a worker is lost."""

import uuid
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Protocol, TypeVar

from . import _native
from ._job import Claim, Job
from ._result import Result

T = TypeVar("T")

SHARDS_PER_THREAD = 8


class Client(Protocol):
    """The part of `dask.distributed.Client` that is used."""

    @property
    def submit(self) -> Callable[..., Any]: ...
    @property
    def gather(self) -> Callable[..., Any]: ...
    @property
    def cancel(self) -> Callable[..., Any]: ...
    @property
    def nthreads(self) -> Callable[..., Any]: ...


def compute(job: Job, claim: Claim | None = None) -> Result:
    return Result(_native.enclose(job) if claim is None else _native.audit(job, claim))


def compute_each(client: Client, jobs: Sequence[Job], claim: Claim | None = None) -> list[Result]:
    return _spread(client, compute, [(_on_one_thread(job), claim) for job in jobs])


def compute_one(client: Client, job: Job, shards: int | None) -> Result:
    """Shards a full sum. Any other method is one task."""
    if shards is None and job.method != "sum":
        try:
            return _spread(client, compute, [(job,)])[0]
        except _native.NotApplicableError:
            # An exact value that is past one worker's budget may be within the cluster's reach.
            if job.method != "exact":
                raise
    count = shards or SHARDS_PER_THREAD * max(1, sum(client.nthreads().values()))
    pieces = [(_on_one_thread(job), index, count) for index in range(1, count + 1)]
    result = Result(_native.merge(_spread(client, _shard, pieces)))
    wanted, radius = job.radius_wanted, result.radius
    if wanted is not None and result.exact is None and (radius is None or radius > wanted):
        result.shortfall = f"rounding in the sum leaves the radius above {wanted}"
    return result


def _shard(job: Job, index: int, count: int) -> str:
    return _native.shard(job, index, count)


def _on_one_thread(job: Job) -> Job:
    """Dask already runs one task on each of a worker's threads."""
    return replace(job, threads=job.threads or 1)


def _spread(client: Client, task: Callable[..., T], calls: Sequence[tuple[Any, ...]]) -> list[T]:
    name = f"permacert-{uuid.uuid4().hex}"
    futures = [client.submit(task, *call, key=f"{name}-{k}") for k, call in enumerate(calls)]
    try:
        return list(client.gather(futures))
    except BaseException:
        client.cancel(futures)
        raise
