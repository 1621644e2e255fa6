"""From Python objects to the bytes of a file. No array library is imported here."""

import io
import json
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Set
from pathlib import Path
from typing import Any, Protocol, Self, TypeAlias

from . import _native
from ._job import Source
from ._native import InputError
from ._numbers import Number, exact_text, fraction


class _Array(Protocol):
    @property
    def shape(self) -> Any: ...


class _Graph(Protocol):
    def is_directed(self) -> bool: ...


MatrixLike: TypeAlias = Iterable[Iterable[Number]] | _Array | _Graph | os.PathLike[str] | str


class Batch:
    """Several matrices. Given one, a function returns a list of results in the same order."""

    def __init__(self, matrices: Iterable[MatrixLike]) -> None:
        self._sources = [source(matrix) for matrix in matrices]

    @classmethod
    def read(cls, path: str | os.PathLike[str], format: str | None = None) -> Self:
        """Every graph in a graph6 or sparse6 file, or the one matrix in any other file."""
        batch = cls([])
        matrices = _native.split(source(Path(path), format))
        batch._sources = [
            _from_rows(row.split() for row in m.decode().splitlines()) for m in matrices
        ]
        return batch

    def __len__(self) -> int:
        return len(self._sources)

    def sources(self) -> Iterator[Source]:
        return iter(self._sources)


def source(matrix: Any, format: str | None = None) -> Source:
    if isinstance(matrix, os.PathLike):
        return Source(Path(matrix).read_bytes(), format, Path(matrix).name)
    if isinstance(matrix, str):
        if "\n" not in matrix and os.path.isfile(matrix):
            raise InputError(f"a str is the text of a matrix; for the file, pass Path({matrix!r})")
        return Source(matrix.encode(), format)
    if format is not None:
        raise ValueError("`format` is for a path or a text")
    if (networkx := sys.modules.get("networkx")) and isinstance(matrix, networkx.Graph):
        return _from_graph(matrix)
    if (sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(matrix):
        return _from_sparse(matrix, sparse)
    if (pandas := sys.modules.get("pandas")) and isinstance(matrix, pandas.DataFrame):
        # A common type for mixed columns would round large integers.
        return source(matrix.to_numpy(dtype=object if matrix.dtypes.nunique() > 1 else None))
    if (numpy := sys.modules.get("numpy")) and isinstance(matrix, numpy.ndarray):
        return _from_array(matrix, numpy)
    return _from_rows(matrix.tolist() if hasattr(matrix, "tolist") else matrix)


def _from_array(array: Any, numpy: Any) -> Source:
    if array.ndim != 2:
        advice = "; for several matrices, pass Batch(array)" if array.ndim == 3 else ""
        raise InputError(f"the array has {array.ndim} axes, but a matrix has 2{advice}")
    if numpy.ma.is_masked(array):
        raise InputError("the array has masked entries; fill them first")
    array = numpy.asarray(array)
    # A file cannot say how a long double is laid out, so those go one by one.
    if array.dtype.kind in "OU" or (array.dtype.kind == "f" and array.itemsize > 8):
        return _from_rows(array)
    file = io.BytesIO()
    numpy.save(file, array, allow_pickle=False)
    return Source(file.getvalue(), "npy")


def _from_sparse(matrix: Any, sparse: Any) -> Source:
    file = io.BytesIO()
    sparse.save_npz(file, matrix.tocsr(), compressed=False)
    return Source(file.getvalue(), "npz")


def _from_graph(graph: Any) -> Source:
    """The adjacency matrix in the order of the nodes. Parallel edges add up."""
    position = {node: k for k, node in enumerate(graph)}
    weights: dict[tuple[int, int], list[str]] = {}
    for u, v, weight in graph.edges(data="weight", default=1):
        text = _entry(weight, f"the edge ({u!r}, {v!r})")
        weights.setdefault((position[u], position[v]), []).append(text)
    edges = [[*ends, _total(parallel)] for ends, parallel in weights.items()]
    document = {"directed": graph.is_directed(), "nodes": [*position.values()], "edges": edges}
    return Source(json.dumps(document).encode(), "json")


def _total(texts: list[str]) -> str:
    try:
        return texts[0] if len(texts) == 1 else exact_text(sum(map(fraction, texts)))
    except (ArithmeticError, ValueError):
        raise InputError(f"the weights {texts} of parallel edges cannot be added") from None


def _from_rows(rows: Any) -> Source:
    cells = [
        [_entry(x, f"row {i}, column {j}") for j, x in enumerate(_ordered(row, f"row {i}"), 1)]
        for i, row in enumerate(_ordered(rows, "the matrix"), 1)
    ]
    # One row a line, so that the reader's line numbers are row numbers.
    return Source(("[" + ",\n".join(map(json.dumps, cells)) + "]").encode(), "json")


def _ordered(items: Any, what: str) -> Iterable[Any]:
    if isinstance(items, str | bytes | Mapping | Set) or not isinstance(items, Iterable):
        raise InputError(f"{what} must be a sequence, not a {type(items).__name__}")
    return items


def _entry(number: Any, place: str) -> str:
    try:
        return exact_text(number)
    except TypeError as error:
        advice = "; for several matrices, pass a Batch" if isinstance(number, Iterable) else ""
        raise InputError(f"{place}: {error}{advice}") from None
