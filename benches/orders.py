#!/usr/bin/env python3
"""Measure radius, time and memory against the order, and print the tables of docs/benchmarks.md.

pip install matplotlib
cargo build --release
python benches/orders.py [orders] [middle] [--plot docs/images/orders.png]
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ORDERS = [30, 50, 100, 300, 1000, 3000]
# The largest order of each. At order 3000, diagrams are given a goal to keep the run short.
METHODS = {
    "sum": 30,
    "bounds": 3000,
    "subsets --cutoff 3": 3000,
    "diagrams": 3000,
    "auto": 1000,
}
DIAGRAMS_AT_3000 = " --eps 1e-8"
MIDDLE = [
    ("per", "bernoulli-0.5", [50, 70, 100]),
    ("haf", "graph-0.5", [60, 100, 300]),
    ("per", "band-0.5", [100, 200, 400]),
]


@dataclass(frozen=True)
class Run:
    output: str
    status: int
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Figures:
    radius: float | None
    proving: Run
    checking: Run


def run(command: list[str]) -> Run:
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    output = child.stdout.read() if child.stdout else ""
    _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start
    return Run(output, os.waitstatus_to_exitcode(status), seconds, usage.ru_maxrss / 1024)


def measure(programs: Path, quantity: str, family: str, order: int, method: str) -> Figures | None:
    """None if the method does not apply."""
    prover = str(programs / "permacert")
    with tempfile.TemporaryDirectory() as folder:
        matrix, certificate = f"{folder}/matrix.txt", f"{folder}/proof.json"
        with open(matrix, "w") as file:
            subprocess.run([prover, "generate", family, str(order)], stdout=file, check=True)
        options = ["--json", "--cert", certificate, "--method", *method.split()]
        proving = run([prover, quantity, matrix, *options])
        if proving.status == 2:
            return None
        checking = run([str(programs / "permacert-check"), certificate])
    if proving.status not in (0, 3) or checking.status != 0:
        raise SystemExit(f"{family} {order}, {method}: exits {proving.status}, {checking.status}")
    radius = json.loads(proving.output)["radius"]
    return Figures(None if radius is None else float(radius), proving, checking)


def show_radius(figures: Figures | None) -> str:
    if figures is None or figures.radius is None:
        return "none"
    return f"{figures.radius:.2g}" if figures.radius else "exact"


def against_order(programs: Path) -> dict[str, dict[int, Figures]]:
    table: dict[str, dict[int, Figures]] = {method: {} for method in METHODS}
    print("| order | method | radius | proving, s | checking, s | proving, MB | checking, MB |")
    print("|---|---|---|---|---|---|---|")
    for order in ORDERS:
        for method in (method for method, largest in METHODS.items() if order <= largest):
            full = method + (DIAGRAMS_AT_3000 if (method, order) == ("diagrams", 3000) else "")
            if figures := measure(programs, "per", "bernoulli-0.75", order, full):
                table[method][order] = figures
                proving, checking = figures.proving, figures.checking
                print(
                    f"| {order} | `{full}` | {show_radius(figures)} "
                    f"| {proving.seconds:.2f} | {checking.seconds:.2f} "
                    f"| {proving.megabytes:.0f} | {checking.megabytes:.0f} |",
                    flush=True,
                )
    return table


def hard_middle(programs: Path) -> None:
    print(
        "| input | `bounds` | `subsets --cutoff 3` | `auto` | its time, s |\n|---|---|---|---|---|"
    )
    for quantity, family, orders in MIDDLE:
        for order in orders:
            methods = ["bounds", "subsets --cutoff 3", "auto"]
            row = [measure(programs, quantity, family, order, method) for method in methods]
            radii = " | ".join(map(show_radius, row))
            seconds = f"{row[-1].proving.seconds:.1f}" if row[-1] else ""
            print(f"| `{quantity}`, `{family} {order}` | {radii} | {seconds} |", flush=True)


def plot(table: dict[str, dict[int, Figures]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4), layout="constrained")
    radii, times = figure.subplots(1, 2)
    for method, row in table.items():
        style = "x--" if method == "auto" else "o-"
        radii.loglog(list(row), [cell.radius or None for cell in row.values()], style, label=method)
        times.loglog(list(row), [cell.proving.seconds for cell in row.values()], style)
    for axes, label in [(radii, "radius"), (times, "seconds to prove")]:
        axes.set(xlabel="order", ylabel=label, xticks=ORDERS, xticklabels=list(map(str, ORDERS)))
        axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=len(table), frameon=False)
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help="orders, middle, or both")
    parser.add_argument("--programs", type=Path, default=Path("target/release"))
    parser.add_argument("--plot", type=Path, help="where to draw the table of orders")
    arguments = parser.parse_args()
    tables = arguments.tables or ["orders", "middle"]
    if unknown := set(tables) - {"orders", "middle"}:
        parser.error(f"there is no table {unknown.pop()}")
    if "orders" in tables:
        table = against_order(arguments.programs)
        if arguments.plot:
            plot(table, arguments.plot)
    if "middle" in tables:
        hard_middle(arguments.programs)


if __name__ == "__main__":
    main()
