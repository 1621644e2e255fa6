"""The checker. It runs in a process of its own, which shares no state with the prover and which
Ctrl-C ends."""

import json
import math
import os
import subprocess
import sys
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

from . import _native
from ._numbers import fraction
from ._result import Result

Failure = Literal["rejected", "malformed", "unverified"]

_FAILURES: dict[int, Failure] = {1: "rejected", 2: "malformed", 3: "unverified"}
_CHILD = "import sys; sys.path.insert(0, sys.argv[1]); import permacert._check as c; c.serve()"


class CertificateError(ValueError):
    """The certificate was not verified. `kind` is "unverified" if it passed the work limit."""

    def __init__(self, message: str, kind: Failure) -> None:
        super().__init__(message, kind)
        self.kind = kind

    def __str__(self) -> str:
        return str(self.args[0])


@dataclass(frozen=True)
class Verification:
    """What the checker verified. `report` is what `permacert-check --json` prints."""

    report: dict[str, Any]
    text: str = field(repr=False)

    @property
    def quantity(self) -> str:
        return str(self.report["quantity"])

    @property
    def lower(self) -> Fraction:
        return fraction(self.report["lower"])

    @property
    def upper(self) -> Fraction:
        return fraction(self.report["upper"])

    def __str__(self) -> str:
        return self.text


def check(
    certificate: Result | bytes | str | os.PathLike[str], *, work_limit: float | None = None
) -> Verification:
    """Verifies a result, the bytes of a certificate, or the certificate at a path.

    Raises `CertificateError` unless it is verified. `work_limit` counts operations of about a
    nanosecond each.
    """
    if work_limit is not None and not 0 < work_limit < math.inf:
        raise ValueError(f"`work_limit` must be a positive number, not {work_limit}")
    if isinstance(certificate, Result):
        certificate = certificate.certificate()
    elif not isinstance(certificate, bytes):
        certificate = Path(certificate).read_bytes()
    packages = str(Path(__file__).parent.parent)
    command = [sys.executable, "-I", "-c", _CHILD, packages, json.dumps(work_limit)]
    child = subprocess.run(command, input=certificate, stdout=subprocess.PIPE, check=True)
    code, report, text = json.loads(child.stdout)
    if code != 0:
        raise CertificateError(text, _FAILURES[code])
    return Verification(json.loads(report), text)


def serve() -> None:
    json.dump(_native.check(sys.stdin.buffer.read(), json.loads(sys.argv[2])), sys.stdout)
