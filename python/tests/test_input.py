"""Every kind of matrix arrives exactly, and files written by other libraries are read as meant."""

import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
import sympy

import permacert

ARRAY = np.array([[0, 0.5, -3], [2, 0, 12.25], [7, 1, 0]])


def matrix_of(result: permacert.Result) -> list[list[Fraction]]:
    return [[Fraction(x) for x in row] for row in json.loads(result.certificate())["matrix"]]


def read(matrix: Any, **options: Any) -> list[list[Fraction]]:
    return matrix_of(permacert.permanent(matrix, budget=0.01, **options))


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        lambda a: a.astype(np.float16),
        lambda a: a.astype(">f4"),
        lambda a: a.astype(np.longdouble),
        lambda a: a.astype(object),
        lambda a: a.astype(str),
        lambda a: np.repeat(a, 2, axis=1)[:, ::2],
        list,
        pd.DataFrame,
        scipy.sparse.csc_array,
        scipy.sparse.lil_matrix,
        lambda a: nx.from_numpy_array(a, create_using=nx.DiGraph),
        str,
        repr,
        lambda a: str(pd.DataFrame(a)),
        lambda a: repr(sympy.Matrix(a).applyfunc(sympy.Rational)),
    ],
)
def test_objects_and_their_prints(convert: Any) -> None:
    assert read(convert(ARRAY)) == ARRAY.tolist()


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("a.npy", np.save),
        ("a.npz", np.savez_compressed),
        ("a.txt.gz", np.savetxt),
        ("a.npz", lambda path, a: scipy.sparse.save_npz(path, scipy.sparse.coo_array(a))),
        ("a.npz", lambda path, a: scipy.sparse.save_npz(path, scipy.sparse.csc_matrix(a))),
        ("a.mtx", scipy.io.mmwrite),
        ("a.mtx", lambda path, a: scipy.io.mmwrite(path, scipy.sparse.coo_array(a))),
        ("a.csv", lambda path, a: pd.DataFrame(a).to_csv(path)),
        ("a.csv", lambda path, a: pd.DataFrame(a).to_csv(path, sep=";", decimal=",")),
        ("a.xlsx", lambda path, a: pd.DataFrame(a).to_excel(path)),
        ("a.json", lambda path, a: pd.DataFrame(a).to_json(path, orient="split")),
    ],
)
def test_files_of_matrices(tmp_path: Path, name: str, write: Any) -> None:
    write(tmp_path / name, ARRAY)
    assert read(tmp_path / name) == ARRAY.tolist()


@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_files_of_graphs(tmp_path: Path, encode: Any) -> None:
    # The padding of sparse6 is special at powers of two, and the order takes more room past 62.
    orders = [*range(1, 10), 16, 17, 32, 62, 63, 64]
    graphs = [nx.gnp_random_graph(n, p, seed=n) for n in orders for p in (0.03, 0.3)]
    (tmp_path / "graphs").write_bytes(b"".join(map(encode, graphs)))
    results = permacert.permanent(permacert.Batch.read(tmp_path / "graphs"), method="bounds")
    assert [*map(matrix_of, results)] == [nx.to_numpy_array(g).tolist() for g in graphs]
    with pytest.raises(permacert.InputError, match=r"Batch\.read"):
        read(tmp_path / "graphs")


def test_graphs_as_networkx_writes_them(tmp_path: Path) -> None:
    graph = nx.Graph([(0, 1, {"weight": 2.5}), (1, 2), (2, 3, {"weight": 3})])
    nx.write_edgelist(graph, tmp_path / "graph")
    for form in (graph, tmp_path / "graph", json.dumps(nx.node_link_data(graph))):
        assert read(form) == nx.to_numpy_array(graph).tolist()


def test_text_is_decimal_and_floats_are_dyadic() -> None:
    row = ["0.1", Decimal("0.1"), 0.1, np.float32(0.1), Fraction(1, 3), np.True_, np.int8(-4)]
    tenth = Fraction(1, 10)
    assert read([row]) == [[tenth, tenth, 0.1, float(np.float32(0.1)), Fraction(1, 3), 1, -4]]
    assert read(pd.DataFrame({"a": [2**60 + 1], "b": [0.5]})) == [[2**60 + 1, 0.5]]


def test_parallel_edges_add_up_exactly() -> None:
    graph = nx.MultiGraph([("a", "b", {"weight": 1e20}), ("b", "a")])
    assert permacert.hafnian(graph).exact == 10**20 + 1


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, float("nan")]], "row 1, column 2: `nan` is not a finite"),
        (np.array([[1, np.inf]]), "row 1, column 2"),
        ([[1j]], "complex"),
        (np.eye(2, dtype=complex), "complex"),
        ([[1, 2], [3]], "row 2 has length 1"),
        ([[None]], "NoneType"),
        ([1, 2], "row 1 must be a sequence"),
        (["12", "34"], "row 1 must be a sequence"),
        ([{1, 2}], "row 1 must be a sequence"),
        (np.ones((2, 2, 2)), "Batch"),
        (np.ma.masked_equal(np.eye(2), 0), "masked"),
        (scipy.sparse.eye_array(100_000), "limit of order"),
        (str(np.ones((40, 40))), r"cut short by `\.\.\.`"),
        (__file__, "pass Path"),
    ],
)
def test_bad_input_names_its_cause(matrix: Any, cause: str) -> None:
    with pytest.raises(permacert.InputError, match=cause):
        permacert.permanent(matrix)
