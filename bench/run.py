"""Runs the benchmarks and prints Markdown tables. Any disagreement between answers ends the run.

samples  whole runs of `probspec learn`, on one thread and on all
peer     an exhaustive search beside the paper's method on Storm
large    building and checking large models beside Storm
growth   cost against formula size, depth, propositions, chains and states, with a plot
kernels  the Google Benchmark kernels
"""

import argparse
import os
import platform
import re
import subprocess
import tempfile
from pathlib import Path

import growth
import inputs
import large
import peer
from measure import ROOT, Bench, require_agreement, table


def sample_row(bench: Bench, name: str, arguments: list[object]) -> list[object]:
    one, every = bench.probspec("learn", *arguments, "--threads", 1), bench.probspec("learn", *arguments)
    answers, chains = every.output["answers"], every.output["chains"]
    require_agreement(one.output["answers"] == answers, f"one thread and all on {name}")
    answer = f"`{answers[0]['formula']}`" if answers else f"none up to size {every.output['searched_size']}"
    return [
        name,
        len(chains),
        f"{sum(c['states'] for c in chains):,}",
        answer,
        one.cells()[0],
        *every.cells(),
    ]


def samples(bench: Bench) -> None:
    egl = inputs.both_classes(inputs.EGL, "pairs=4", "variant=1", "variant=2")
    runs: dict[str, list[object]] = {"office": [ROOT / "examples/office"], "EGL, 4 pairs": egl}
    if not bench.quick:
        runs["random"] = [inputs.random_sample(bench.scratch)]
    for folder in sorted(bench.paper.glob("*1" if bench.quick else "*[0-9]")) if bench.paper else []:
        options = ["--props", "kA,kB", "--max-size", 6] if folder.name.startswith("egl") else []
        runs[f"paper/{folder.name}"] = [folder, *options]
    table(
        "Learning, as a whole process",
        ["Sample", "Chains", "States", "Answer", "One thread", "All threads", "Memory"],
        (sample_row(bench, name, arguments) for name, arguments in runs.items()),
    )


def kernels(bench: Bench) -> None:
    print("\n### Kernels\n\n```", flush=True)
    brief = ["--benchmark_min_time=0.01"] if bench.quick else []
    subprocess.run([str(bench.binary.with_name("bench_kernels")), *brief], check=True)
    print("```")


def machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores"


SECTIONS = {
    "samples": samples,
    "peer": peer.section,
    "large": large.section,
    "growth": growth.section,
    "kernels": kernels,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="by default all")
    parser.add_argument("--binary", type=Path, default=ROOT / "build/probspec")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to see that everything runs")
    parser.add_argument("--paper", type=Path, metavar="FOLDER", help="the paper's tasks*, optimal* and egl*")
    parser.add_argument(
        "--models", type=Path, metavar="FOLDER", help="large models, listed in its cases.json"
    )
    parser.add_argument(
        "--peer-sample",
        type=int,
        default=200,
        metavar="N",
        help="time Storm on a seeded sample of N candidates and extrapolate; 0 for all (default: 200)",
    )
    parser.add_argument("--plot", type=Path, default=ROOT / "build/growth.svg", metavar="FILE.svg")
    options = vars(parser.parse_args())
    chosen = options.pop("sections") or list(SECTIONS)
    if unknown := set(chosen) - set(SECTIONS):
        parser.error(f"there is no section {min(unknown)}; choose from {', '.join(SECTIONS)}")
    print(f"Measured on {machine()}.")
    with tempfile.TemporaryDirectory() as scratch:
        for name in chosen:
            SECTIONS[name](Bench(scratch=Path(scratch), **options))


if __name__ == "__main__":
    main()
