#!/usr/bin/env python3
# /// script
# requires-python = ">=3.11"
# dependencies = ["tree-sitter>=0.25", "tree-sitter-rust>=0.24"]
# ///
"""Mutation testing of the error bounds, with one build for all mutants (docs/testing.md).

In a scratch copy of the source, each term, factor and guard is wrapped in a call to `tap`. The
mutant that an environment variable names has its number halved, or its guard forced to pass.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import tree_sitter_rust
from tree_sitter import Language, Node, Parser

ROOT = Path(__file__).resolve().parent.parent
CHECKER = "src/bin/permacert-check"
# The files that compute a bound or test a hypothesis.
CHECKER_FILES = """
    big centre claim classical coefficients contraction diagrams entries entropy enumeration gamma
    kinds ledger majorant matrix planar problem resolvent series spectrum storage subsets
"""

OPERATORS = {"+", "-", "*", "/", "+=", "*="}
# Methods whose results are mutated, and those whose arguments are.
RESULTS = {"exp", "fold", "pow", "powi", "root", "scaled", "shift", "size", "sqrt", "sum", "upper"}
ARGUMENTS = {"max", "min", "tighter", "widen", "widened"}
GUARDS = {"at_most", "below", "is_below", "is_defined", "is_known", "is_positive"}
SKIPPED = {"array_type", "const_item", "mod_item", "static_item"}


@dataclass(frozen=True)
class Program:
    crate_root: str
    cargo_target: list[str]
    sources: list[str]
    test_filters: list[str]
    # The types of number that are mutated, and the method that multiplies one by a power of two.
    numbers: list[str]
    scale: str


PROGRAMS = {
    "prover": Program(
        crate_root="src/lib.rs",
        cargo_target=["--lib"],
        sources=["src/bounds/**/*.rs"],
        test_filters=["bounds::"],
        numbers=["crate::arith::Wide", "crate::arith::Interval"],
        scale="crate::arith::Enclosure::scaled",
    ),
    "checker": Program(
        crate_root=f"{CHECKER}/main.rs",
        cargo_target=["--no-default-features", "--features=checker", "--bin=permacert-check"],
        sources=[f"{CHECKER}/checker/{name}.rs" for name in CHECKER_FILES.split()],
        test_filters=["tests::"],
        numbers=[f"crate::checker::{kind}" for kind in ["wide::Wide", "big::Big", "double::Double"]],
        scale="crate::checker::ball::Ball::shift",
    ),
}

# Without MUTANT, `tap` lists each site that it reaches, and whether mutating it would change anything.
RUNTIME = """
pub(crate) mod mutants {
    use std::any::type_name;
    use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

    static CHOSEN: std::sync::LazyLock<Option<usize>> =
        std::sync::LazyLock::new(|| std::env::var("MUTANT").ok()?.parse().ok());
    static SEEN: [AtomicU8; SITES] = [const { AtomicU8::new(0) }; SITES];

    fn cast<T, U>(value: &mut T) -> Option<&mut U> {
        // SAFETY: the types have one name, and no `U` here has a lifetime.
        (type_name::<T>() == type_name::<U>()).then(|| unsafe { &mut *(value as *mut T).cast() })
    }

    fn record(site: usize, kind: &str, state: u8) {
        if SEEN[site].fetch_max(state, Relaxed) < state {
            println!("\\nsite {site} {kind}");
        }
    }

    #[inline(never)]
    pub fn tap<T>(site: usize, mut value: T) -> T {
        if CHOSEN.is_some_and(|chosen| chosen != site) || SEEN[site].load(Relaxed) == 3 {
            return value;
        }
        let mut is_live = cast::<T, bool>(&mut value).map(|holds| {
            !std::mem::replace(holds, *holds || CHOSEN.is_some())
        });
        NUMBERS
        match is_live.filter(|_| CHOSEN.is_none()) {
            Some(true) => record(site, "live", 3),
            Some(false) => record(site, "idle", 2),
            None if CHOSEN.is_none() => record(site, "other", 3),
            None => {}
        }
        value
    }
}
"""
NUMBER = """
        if let Some(number) = cast::<T, TYPE>(&mut value) {
            let half = SCALE(&*number, -1);
            is_live = Some(CHOSEN.is_some() || IS_NONZERO);
            if CHOSEN.is_some() {
                *number = half;
            }
        }
"""
IS_NONZERO = {
    "prover": "!crate::arith::Enclosure::to_wide(&half).is_zero()",
    "checker": "!half.wide().0.is_zero()",
}


@dataclass(frozen=True)
class Site:
    path: str
    line: int
    text: str

    def __str__(self) -> str:
        return f"{self.path}:{self.line}: {self.text}"


def scratch_of(name: str) -> Path:
    return ROOT / "target" / "mutants" / name


def text_of(node: Node | None) -> str:
    return node.text.decode() if node and node.text else ""


def targets(node: Node) -> Iterator[Node]:
    """The expressions under `node` that may be numbers or guards. Their types show at run time."""
    if node.type in SKIPPED:
        return
    field = node.child_by_field_name
    chosen: list[Node | None] = []
    if text_of(field("operator")) in OPERATORS:
        chosen = [field("right"), field("left") if node.type == "binary_expression" else None]
    elif node.type == "call_expression":
        callee, arguments = field("function"), field("arguments")
        method = text_of(callee.child_by_field_name("field")) if callee else ""
        if method in RESULTS | GUARDS:
            chosen = [node]
        elif text_of(callee) == "require" and arguments:
            chosen = [arguments.named_children[0]]
        elif method in ARGUMENTS and arguments:
            chosen = [*arguments.named_children]
    yield from (part for part in chosen if part and not part.type.endswith("_literal"))
    for child in node.named_children:
        if child != field("length"):
            yield from targets(child)


def instrument(scratch: Path, path: Path, sites: list[Site]) -> None:
    source = path.read_bytes()
    tree = Parser(Language(tree_sitter_rust.language())).parse(source)
    nodes = {(node.start_byte, -node.end_byte): node for node in targets(tree.root_node)}
    insertions: dict[int, bytes] = defaultdict(bytes)
    for _, node in sorted(nodes.items()):
        insertions[node.start_byte] += f"crate::mutants::tap({len(sites)}, ".encode()
        insertions[node.end_byte] += b")"
        text = " ".join(text_of(node).split())
        sites.append(Site(str(path.relative_to(scratch)), node.start_point.row + 1, text))
    for place, inserted in sorted(insertions.items(), reverse=True):
        source = source[:place] + inserted + source[place:]
    path.write_bytes(source)


def prepare(name: str) -> list[Site]:
    program, scratch = PROGRAMS[name], scratch_of(name)
    shutil.rmtree(scratch, ignore_errors=True)
    shutil.copytree(ROOT, scratch, ignore=shutil.ignore_patterns("target", ".*"))
    sites: list[Site] = []
    for path in sorted(path for pattern in program.sources for path in scratch.glob(pattern)):
        if not any(part.startswith("tests") for part in path.relative_to(scratch).parts):
            instrument(scratch, path, sites)
    number = NUMBER.replace("SCALE", program.scale).replace("IS_NONZERO", IS_NONZERO[name])
    numbers = "".join(number.replace("TYPE", kind) for kind in program.numbers)
    runtime = RUNTIME.replace("SITES", str(len(sites))).replace("NUMBERS", numbers)
    root = scratch / program.crate_root
    source = root.read_text().replace("#![forbid(unsafe_code)]", "")
    root.write_text("#![allow(unused_parens)]\n" + source + runtime)
    if name == "checker":
        modules = scratch / CHECKER / "checker/mod.rs"
        modules.write_text(modules.read_text().replace("\nmod ", "\npub mod "))
    return sites


def build(name: str) -> str:
    """Compiles the tests, and gives the path of their binary."""
    command = ["cargo", "test", "--no-run", "--message-format", "json-render-diagnostics"]
    command += ["--config", "profile.dev.package.permacert.opt-level=1"]
    command += ["--target-dir", str(ROOT / "target"), *PROGRAMS[name].cargo_target]
    output = subprocess.run(
        command, cwd=scratch_of(name), stdout=subprocess.PIPE, check=True
    ).stdout
    binaries = [json.loads(line).get("executable") for line in output.splitlines()]
    return str([binary for binary in binaries if binary][-1])


def run(binary: str, tests: list[str], mutant: int | None, limit: float) -> str | None:
    """The output of the tests, or `None` if they fail or hang."""
    environment = {**os.environ, "RAYON_NUM_THREADS": "1", "RUST_BACKTRACE": "0"}
    environment["MUTANT"] = "" if mutant is None else str(mutant)
    command = [binary, "--exact", "--nocapture", "--test-threads=1", *tests]
    try:
        result = subprocess.run(
            command,
            env=environment,
            capture_output=True,
            text=True,
            timeout=limit,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return None
    return result.stdout if result.returncode == 0 else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", choices=PROGRAMS)
    parser.add_argument("--only", default="", help="mutate only where the path contains this")
    parser.add_argument("--build-only", action="store_true", help="print the binary and stop")
    parser.add_argument("--binary", help="use what --build-only printed for this same source")
    options = parser.parse_args()
    sites = prepare(options.program)
    binary = options.binary or build(options.program)
    if options.build_only:
        print(binary)
        return 0

    listing = [binary, "--list", "--format=terse", *PROGRAMS[options.program].test_filters]
    names = subprocess.run(listing, capture_output=True, text=True, check=True).stdout
    seconds: dict[str, float] = {}
    kinds: dict[int, set[str]] = defaultdict(set)
    covering: dict[int, list[str]] = defaultdict(list)
    for test in (line.removesuffix(": test") for line in names.splitlines()):
        start = time.monotonic()
        output = run(binary, [test], None, 600)
        seconds[test] = time.monotonic() - start
        if output is None:
            sys.exit(f"{test} fails without a mutation")
        for _, number, kind in (
            line.split() for line in output.splitlines() if line[:5] == "site "
        ):
            kinds[int(number)].add(kind)
            covering[int(number)] += [test] * (kind == "live")

    verdicts: Counter[str] = Counter()
    for index, site in enumerate(sites):
        if options.only not in site.path or kinds[index] == {"other"}:
            continue
        tests = sorted(covering[index], key=seconds.__getitem__)
        caught = any(run(binary, [test], index, 5 + 10 * seconds[test]) is None for test in tests)
        untried = "idle" if kinds[index] else "unreached"
        verdict = "caught" if caught else "survived" if tests else untried
        verdicts[verdict] += 1
        if not caught:
            print(f"{verdict:9} {site}", flush=True)
    print(", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common()))
    return 0


if __name__ == "__main__":
    sys.exit(main())
