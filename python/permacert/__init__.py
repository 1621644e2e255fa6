"""Proven enclosures of permanents, hafnians and zero-field Ising partition functions.

>>> import permacert
>>> result = permacert.permanent([[1, 2, 3], [4, 5, 6]])
>>> result.exact
Fraction(58, 1)
>>> permacert.check(result).quantity
'per'
"""

from ._api import Options, audit, hafnian, ising, near_perfect, permanent
from ._check import CertificateError, Verification, check
from ._input import Batch
from ._native import VERSION, InputError, NotApplicableError
from ._result import Result, WiderThanAskedWarning

__version__ = VERSION

__all__ = [
    "Batch",
    "CertificateError",
    "InputError",
    "NotApplicableError",
    "Options",
    "Result",
    "Verification",
    "WiderThanAskedWarning",
    "audit",
    "check",
    "hafnian",
    "ising",
    "near_perfect",
    "permanent",
]
