"""Results, certificates and options."""

import doctest
import json
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import permacert

MATRIX = np.random.default_rng(0).uniform(0.5, 1.5, (40, 40))


@pytest.fixture(scope="module")
def result() -> permacert.Result:
    return permacert.permanent(MATRIX, cutoff=2)


def test_a_saved_certificate_verifies(result: permacert.Result, tmp_path: Path) -> None:
    result.save(tmp_path / "per.json")
    verified = permacert.check(tmp_path / "per.json")
    assert (verified.lower, verified.upper) == (result.lower, result.upper)
    with pytest.raises(FileNotFoundError):
        result.save(tmp_path / "missing" / "per.json")


def test_each_failure_of_a_check_raises(result: permacert.Result) -> None:
    forged = json.loads(result.certificate())
    forged["claim"]["upper"] = forged["claim"]["lower"]
    for certificate, limit, kind in [
        (json.dumps(forged).encode(), None, "rejected"),
        (b"{}", None, "malformed"),
        (result, 1, "unverified"),
    ]:
        with pytest.raises(permacert.CertificateError) as raised:
            permacert.check(certificate, work_limit=limit)
        assert raised.value.kind == kind


def test_the_certificate_survives_pickling_and_any_thread_count(result: permacert.Result) -> None:
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.certificate(), str(copy)) == (result.certificate(), str(result))
    assert permacert.permanent(MATRIX, cutoff=2, threads=3).certificate() == result.certificate()


def test_a_notebook_shows_text_as_text() -> None:
    result = permacert.permanent('{"<b>": [[2]]}')
    assert "&lt;b&gt;" in result._repr_html_()
    assert repr(result) == "<Result: per = 2>"


def test_a_huge_value_is_shown_without_being_written_out() -> None:
    result = permacert.ising([[0, 30_000_000], [30_000_000, 0]])
    assert 30_000_000 < result.ln[0] < result.ln[1] < 30_000_001
    with pytest.raises(OverflowError, match="use `ln`"):
        _ = result.lower


def test_a_wide_result_warns() -> None:
    with pytest.warns(permacert.WiderThanAskedWarning, match="wider than asked"):
        assert permacert.permanent(MATRIX, cutoff=1, eps=1e-12).shortfall


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"method": "guess"}, ValueError),
        ({"eps": -1}, ValueError),
        ({"eps": 0.1, "digits": 2}, ValueError),
        ({"threads": -1}, ValueError),
        ({"shards": 2}, ValueError),
        ({"beta": 2}, TypeError),
        ({"method": "exact", "budget": 1e-6}, permacert.NotApplicableError),
    ],
)
def test_bad_options_are_refused(options: dict[str, Any], error: type[Exception]) -> None:
    with pytest.raises(error):
        permacert.permanent(MATRIX, **options)


def test_the_example_in_the_docstring_runs() -> None:
    assert doctest.testmod(permacert) == (0, 4)
