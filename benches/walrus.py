#!/usr/bin/env python3
"""Time the exponential sums beside thewalrus, on the same matrices, in one run.

    pip install thewalrus
    cargo build --release
    python benches/walrus.py [PATH_TO_PERMACERT]

permacert is timed as a whole process. thewalrus is timed inside this one, after it has compiled.
"""

import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import TypeVar

import numpy as np
import thewalrus
from numpy.typing import NDArray

REPEATS = 5
Result = TypeVar("Result")


def fastest(work: Callable[[], Result]) -> tuple[Result, float, float]:
    """The result, and the least elapsed and processor seconds of several runs."""
    elapsed, processor = math.inf, math.inf
    for _ in range(REPEATS):
        start, used = time.perf_counter(), sum(os.times()[:4])
        result = work()
        elapsed = min(elapsed, time.perf_counter() - start)
        processor = min(processor, sum(os.times()[:4]) - used)
    return result, elapsed, processor


def compare(
    program: str,
    arguments: str,
    matrix: NDArray[np.float64],
    theirs: Callable[[NDArray[np.float64]], float],
) -> None:
    text = "".join(" ".join(f"{entry:g}" for entry in row) + "\n" for row in matrix).encode()
    command = [program, *arguments.split(), "-", "--json"]
    output, ours, our_processor = fastest(partial(subprocess.check_output, command, input=text))
    theirs(matrix[:12, :12].copy())
    value, other, other_processor = fastest(partial(theirs, matrix))
    difference = abs(value / float(Fraction(json.loads(output)["lower"])) - 1)
    if not difference < 1e-6:
        raise SystemExit(f"{arguments}: the two values differ by {difference:.1e}")
    print(
        f"| `{arguments}` | {len(matrix)} | {ours:.3f} s ({our_processor:.2f}) "
        f"| {other:.2f} s ({other_processor:.2f}) | {other / ours:.1f} |",
        flush=True,
    )


def main() -> None:
    program = sys.argv[1] if len(sys.argv) > 1 else "target/release/permacert"
    rng = np.random.default_rng(0)
    uniform = rng.random((28, 28)).round(6)
    zero_one = rng.integers(0, 2, (28, 28)).astype(np.float64)
    upper = np.triu(rng.integers(0, 2, (40, 40)), 1).astype(np.float64)
    print(f"thewalrus {thewalrus.__version__}; elapsed time, with processor time in brackets\n")
    print("| command | order | permacert | thewalrus | ratio |\n|---|---|---|---|---|")
    compare(program, "per --method sum", uniform, thewalrus.perm)
    compare(program, "per --method exact", zero_one, thewalrus.perm)
    recursive = partial(thewalrus.hafnian, method="recursive")
    compare(program, "haf --method exact", upper + upper.T, recursive)


if __name__ == "__main__":
    main()
