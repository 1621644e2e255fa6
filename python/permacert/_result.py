"""A proven enclosure."""

import copy
import html
import json
import math
import os
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from ._native import Outcome
from ._numbers import fraction


class WiderThanAskedWarning(UserWarning):
    """The enclosure is true, but it does not reach `eps` or `digits`."""


class Result:
    """The true value lies in [`lower`, `upper`], and `x in result` tests a number exactly."""

    shortfall: str | None
    """If the enclosure is wider than asked: by how much, and what limits it."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._report: dict[str, Any] = json.loads(outcome.json())
        self._text = outcome.text()
        self.shortfall = outcome.shortfall()

    @cached_property
    def lower(self) -> Fraction:
        return fraction(self._report["lower"])

    @cached_property
    def upper(self) -> Fraction:
        return fraction(self._report["upper"])

    @cached_property
    def exact(self) -> Fraction | None:
        """The value, if it is known."""
        return None if self._report["exact"] is None else fraction(self._report["exact"])

    @property
    def radius(self) -> float | None:
        """At least ln(upper / lower) / 2; None if the enclosure touches zero."""
        return _rounded_up(self._report["radius"])

    @property
    def ln(self) -> tuple[Fraction, Fraction] | None:
        """Bounds on the natural logarithm, if the enclosure is positive."""
        lower, upper = self._report["ln_lower"], self._report["ln_upper"]
        return None if lower is None else (fraction(lower), fraction(upper))

    @property
    def ledger(self) -> dict[str, float | None]:
        """Each source of error, with a bound on its share of the radius where one is known."""
        return {term: _rounded_up(share) for term, share in self._report["ledger"].items()}

    @property
    def quantity(self) -> str:
        return str(self._report["quantity"])

    @property
    def order(self) -> int:
        return int(self._report["order"])

    @property
    def method(self) -> str:
        return str(self._report["method"])

    @property
    def notes(self) -> list[str]:
        """What was dropped or assumed, such as the diagonal of a hafnian."""
        return list(self._report["notes"])

    @property
    def verdict(self) -> str | None:
        """From `audit`: "confirmed", "refuted" or "undecided"."""
        return self._report.get("verdict")

    def to_dict(self) -> dict[str, Any]:
        """What `permacert --json` prints."""
        return copy.deepcopy(self._report)

    def certificate(self) -> bytes:
        return self._outcome.certificate()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the certificate. The file appears whole or not at all."""
        self._outcome.save(path)

    def __contains__(self, number: float | Fraction | Decimal) -> bool:
        return self.lower <= Fraction(number) <= self.upper

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        report = self._report
        short = report["exact"] is not None and len(report["exact"]) <= 60
        value = f"= {report['exact']}" if short else f"in [{report['lower']}, {report['upper']}]"
        verdict = f"; the claim is {self.verdict}" if self.verdict else ""
        return f"<Result: {self.quantity} {value}{verdict}>"

    def _repr_html_(self) -> str:
        report = self._report
        keys = ("verdict", "claim", "lower", "upper", "radius", "exact", "method")
        rows = [(key, report.get(key)) for key in keys]
        rows += [(f"ledger: {term}", share) for term, share in report["ledger"].items()]
        rows += [("note", note) for note in [*self.notes, self.shortfall]]
        body = "".join(
            f'<tr><th style="text-align:left">{html.escape(name)}</th>'
            f'<td style="text-align:left;overflow-wrap:anywhere">{html.escape(value)}</td></tr>'
            for name, value in rows
            if value is not None
        )
        return f"<table><caption>{self.quantity}, order {self.order}</caption>{body}</table>"

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_outcome": self.certificate()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _outcome=Outcome.from_certificate(state["_outcome"]))


def _rounded_up(text: str | None) -> float | None:
    if text is None:
        return None
    nearest = float(text)
    return nearest if Decimal(nearest) >= Decimal(text) else math.nextafter(nearest, math.inf)
