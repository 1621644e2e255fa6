"""Values against thewalrus, SymPy and closed forms."""

import itertools
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import sympy
import thewalrus

import permacert


def symmetric(order: int, seed: int) -> np.ndarray:
    upper = np.triu(np.random.default_rng(seed).uniform(0.5, 1.5, (order, order)), 1)
    return upper + upper.T


def assert_agrees(result: permacert.Result, estimate: float) -> None:
    """The estimate has rounding errors of its own, and a wide enclosure would prove nothing."""
    assert result.lower <= estimate * (1 + 1e-9)
    assert result.upper >= estimate * (1 - 1e-9)
    assert result.radius < 0.01


@pytest.mark.parametrize("method", ["auto", "exact", "sum", "subsets"])
def test_agrees_with_thewalrus(method: str) -> None:
    matrix = symmetric(16, 1) + np.eye(16)
    assert_agrees(permacert.permanent(matrix, method=method, eps=5e-3), thewalrus.perm(matrix))
    hafnian = thewalrus.hafnian(matrix).real
    assert_agrees(permacert.hafnian(matrix, method=method, eps=5e-3), hafnian)


@pytest.mark.parametrize("shape", [(1, 1), (5, 5), (3, 6), (6, 2)])
def test_permanent_agrees_with_sympy(shape: tuple[int, int]) -> None:
    matrix = sympy.randMatrix(*shape, min=-9, max=9, seed=3) / 7
    value = matrix.per()
    assert permacert.permanent(matrix).exact == Fraction(value.p, value.q)


def test_ising_agrees_with_sympy() -> None:
    upper = sympy.randMatrix(5, min=-4, max=4, seed=2).upper_triangular(1) / 10
    couplings = upper + upper.T
    spins = map(sympy.Matrix, itertools.product([-1, 1], repeat=5))
    value = sum(sympy.exp((s.T * couplings * s)[0] / 6) for s in spins).evalf(60)
    result = permacert.ising(couplings, beta="1/3", digits=12)
    assert Fraction(str(value)) in result
    assert result.radius <= 0.5e-12


def test_counts_matchings_of_graphs() -> None:
    assert permacert.hafnian(nx.petersen_graph()).exact == 6
    assert permacert.hafnian(nx.grid_2d_graph(4, 4)).exact == 36
    assert permacert.near_perfect(nx.cycle_graph(7)).exact == 7
    assert permacert.permanent([]).exact == 1


def test_encloses_a_large_permanent() -> None:
    derangements = int(sympy.subfactorial(100))
    result = permacert.permanent(1 - np.eye(100), method="subsets", digits=3)
    assert derangements in result
    assert result.exact is None
    assert result.radius >= math.log(result.upper / result.lower) / 2 > 0
    assert 0 < result.ledger["truncation"] <= result.radius <= 0.5e-3


def test_numbers_past_the_digit_limit_of_int_survive() -> None:
    assert permacert.permanent([[10**5000 + 1]]).exact == 10**5000 + 1


def test_audit_gives_verdicts() -> None:
    matrix = [[1, 2, 3], [4, 5, 6]]
    assert permacert.audit("per", matrix, 58.2, eps=0.01).verdict == "confirmed"
    assert permacert.audit("per", matrix, 58.2).verdict == "refuted"
    assert permacert.audit("per", matrix, lower=57, upper=Fraction(117, 2)).verdict == "confirmed"
    assert permacert.audit("per", matrix, "1.763", scale="log10").verdict == "confirmed"
    with pytest.raises(ValueError, match="give `value`"):
        permacert.audit("per", matrix, 58, lower=3)
