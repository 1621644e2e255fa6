"""Work as plain data, which both the native module and another machine can take."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Source:
    """A matrix, as the bytes of a file."""

    data: bytes = field(repr=False)
    format: str | None = None
    name: str | None = None


@dataclass(frozen=True)
class Job:
    quantity: str
    source: Source
    beta: str | None = None
    symmetrize: bool = False
    eps: float | None = None
    digits: int | None = None
    budget: float | None = None
    method: str = "auto"
    cutoff: int | None = None
    nodes: int | None = None
    precision: int | None = None
    arithmetic: str = "auto"
    threads: int | None = None

    def __post_init__(self) -> None:
        if self.eps is not None and self.digits is not None:
            raise ValueError("give `eps` or `digits`, not both")
        for name in ("digits", "cutoff", "nodes", "precision", "threads"):
            value = getattr(self, name)
            if value is not None and value < 1:
                raise ValueError(f"`{name}` must be at least 1, not {value}")

    @property
    def radius_wanted(self) -> float | None:
        return self.eps if self.digits is None else float(f"0.5e-{self.digits}")


@dataclass(frozen=True)
class Claim:
    value: str | None
    eps: str | None
    error: str | None
    lower: str | None
    upper: str | None
    scale: str
