"""The functions that compute."""

import warnings
from collections.abc import Mapping
from typing import Any, Literal, TypedDict, Unpack, overload

from . import _cluster
from ._cluster import Client
from ._input import Batch, MatrixLike, source
from ._job import Claim, Job
from ._numbers import Number, exact_text
from ._result import Result, WiderThanAskedWarning


class _Work(TypedDict, total=False):
    budget: float | None
    method: Literal["auto", "exact", "sum", "subsets", "diagrams", "bounds"]
    cutoff: int | None
    nodes: int | None
    precision: int | None
    arithmetic: str
    threads: int | None
    format: str | None
    symmetrize: bool
    client: Client | None


class Options(_Work, total=False):
    """The keyword arguments of `permanent` and its like.

    Each means what the command line's option of that name does. `client` is a Dask client, and
    `shards` forces a full sum in so many pieces on it.
    """

    eps: float | None
    digits: int | None
    shards: int | None


@overload
def permanent(matrix: Batch, **options: Unpack[Options]) -> list[Result]: ...
@overload
def permanent(matrix: MatrixLike, **options: Unpack[Options]) -> Result: ...
def permanent(matrix: Batch | MatrixLike, **options: Unpack[Options]) -> Result | list[Result]:
    """Encloses the permanent of a square or rectangular matrix. See `Options`."""
    return _enclose("per", matrix, None, **options)


@overload
def hafnian(matrix: Batch, **options: Unpack[Options]) -> list[Result]: ...
@overload
def hafnian(matrix: MatrixLike, **options: Unpack[Options]) -> Result: ...
def hafnian(matrix: Batch | MatrixLike, **options: Unpack[Options]) -> Result | list[Result]:
    """Encloses the hafnian: the weight of the perfect matchings of a graph. See `Options`."""
    return _enclose("haf", matrix, None, **options)


@overload
def near_perfect(matrix: Batch, **options: Unpack[Options]) -> list[Result]: ...
@overload
def near_perfect(matrix: MatrixLike, **options: Unpack[Options]) -> Result: ...
def near_perfect(matrix: Batch | MatrixLike, **options: Unpack[Options]) -> Result | list[Result]:
    """Encloses the weight of the matchings that miss exactly one vertex. See `Options`."""
    return _enclose("near-perfect", matrix, None, **options)


@overload
def ising(
    matrix: Batch, *, beta: Number | None = None, **options: Unpack[Options]
) -> list[Result]: ...
@overload
def ising(
    matrix: MatrixLike, *, beta: Number | None = None, **options: Unpack[Options]
) -> Result: ...
def ising(
    matrix: Batch | MatrixLike, *, beta: Number | None = None, **options: Unpack[Options]
) -> Result | list[Result]:
    """Encloses the sum over spins s of exp(beta s'Js / 2). See `Options`."""
    return _enclose("ising", matrix, beta, **options)


def audit(
    quantity: Literal["per", "haf", "near-perfect", "ising"],
    matrix: MatrixLike,
    value: Number | None = None,
    *,
    eps: Number | None = None,
    error: Number | None = None,
    lower: Number | None = None,
    upper: Number | None = None,
    scale: Literal["linear", "ln", "log10"] = "linear",
    beta: Number | None = None,
    **options: Unpack[_Work],
) -> Result:
    """Judges a claim, with an enclosure only as tight as the result's `verdict` needs.

    The claim is `value` to within a factor exp(`eps`), or to within `error`, or else rounded to the
    digits that it prints with; or it is the bounds `lower` and `upper`.
    """
    alone = eps is None and error is None
    claim = Claim(
        value=_as_printed(value) if alone else _exactly(value),
        eps=_as_printed(eps),
        error=_as_printed(error),
        lower=_exactly(lower),
        upper=_exactly(upper),
        scale=scale,
    )
    _check_keywords(options, _Work)
    client = options.pop("client", None)
    (job,) = _jobs(quantity, matrix, beta, **options)
    return (
        _cluster.compute(job, claim)
        if client is None
        else _cluster.compute_each(client, [job], claim)[0]
    )


def _exactly(number: Number | None) -> str | None:
    return None if number is None else exact_text(number)


def _as_printed(number: Number | None) -> str | None:
    return str(number) if isinstance(number, float) else _exactly(number)


def _check_keywords(options: Mapping[str, object], known: type) -> None:
    for name in options.keys() - known.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")


def _jobs(
    quantity: str,
    matrix: Batch | MatrixLike,
    beta: Number | None,
    format: str | None = None,
    **settings: Any,
) -> list[Job]:
    if beta is not None and quantity != "ising":
        raise ValueError(f"`beta` is for ising, not for {quantity}")
    sources = matrix.sources() if isinstance(matrix, Batch) else [source(matrix, format)]
    return [Job(quantity, each, _exactly(beta), **settings) for each in sources]


def _enclose(
    quantity: str, matrix: Batch | MatrixLike, beta: Number | None, /, **options: Any
) -> Result | list[Result]:
    _check_keywords(options, Options)
    client, shards = options.pop("client", None), options.pop("shards", None)
    if shards is not None and (client is None or shards < 1):
        raise ValueError("`shards` must be at least 1, and needs a `client`")
    jobs = _jobs(quantity, matrix, beta, **options)
    if client is None:
        results = [_cluster.compute(job) for job in jobs]
    elif isinstance(matrix, Batch) and shards is None:
        results = _cluster.compute_each(client, jobs)
    else:
        results = [_cluster.compute_one(client, job, shards) for job in jobs]
    for result in results:
        if result.shortfall is not None:
            warnings.warn(result.shortfall, WiderThanAskedWarning, stacklevel=3)
    return results if isinstance(matrix, Batch) else results[0]
