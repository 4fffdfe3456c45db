#!/usr/bin/python3
"""Time sweeps beside the NumPy baseline and the last release, on Linux, and print the ratios.

Each figure is the best of several rounds in which they take turns on one core. The
baseline's time leaves out start-up and compiling; grouprecover's is that of the whole process.
"""
import argparse
import functools
import json
import os
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = str(ROOT / "bin" / "grouprecover")
RELEASED = str(ROOT / "bin" / "released")
LEVELS = "5,13,21,29"
SOLVES_PER_TRIAL = 4 * 5  # levels times methods
ROUNDS = 3
# The neutral protocol, in flags that the release and the baseline have too.
NEUTRAL = ("--step", "auto", "--momentum", "restart", "--continuation", "0.99", "--lambda", "0.001")
CORES = sorted(os.sched_getaffinity(0))


@dataclass
class Usage:
    seconds: float
    megabytes: float


def sweep(*flags: str, kernel: str = "", workers: int = 1, program: str = PROGRAM) -> Usage:
    """Run one sweep on as many cores as it has workers."""
    os.sched_setaffinity(0, CORES[-workers:])
    command = ["/usr/bin/time", "-f", "%M", program, "sweep", "--quiet", "--workers", str(workers), *flags]
    start = time.perf_counter()
    done = subprocess.run(command, env={**os.environ, "GROUPRECOVER_KERNEL": kernel},
                          capture_output=True, text=True, check=True)
    seconds = time.perf_counter() - start
    os.sched_setaffinity(0, CORES[-1:])
    return Usage(seconds, int(done.stderr.split()[-1]) / 1024)


def baseline(core_type: str, trials: int, *flags: str) -> float:
    """Return the baseline's seconds for one solve, or infinity if the processor lacks this core type."""
    env = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}
    if core_type != "detected":
        env["OPENBLAS_CORETYPE"] = core_type
    command = [sys.executable, str(ROOT / "bench" / "numpy_fista.py"), "--k", LEVELS, "--trials", str(trials), *flags]
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
    if done.returncode < 0:
        return float("inf")
    seconds = re.search(r"seconds=(\S+)", done.stderr)
    if not seconds:
        sys.exit("the baseline needs Debian's python3-numpy, python3-numba and libopenblas0-pthread:\n" + done.stderr)
    return float(seconds[1]) / (trials * SOLVES_PER_TRIAL)


@functools.cache
def fastest_core_type() -> str:
    times = {name: baseline(name, 1) for name in ("detected", "Haswell", "Zen", "SkylakeX", "Cooperlake")}
    best = min(times, key=times.__getitem__)
    tried = ", ".join(f"{name} {seconds * 1e3:.1f}" for name, seconds in times.items())
    print(f"Baseline, ms a solve by OpenBLAS kernel: {tried}. Using {best}.")
    return best


def compare(label: str, trials: int, *flags: str, kernel: str = "", methods: int = 5) -> None:
    def solve(program: str) -> float:
        use = sweep("--k", LEVELS, "--trials", str(trials), *flags, kernel=kernel, program=program)
        return use.seconds / (trials * len(LEVELS.split(",")) * methods)

    core_type = fastest_core_type()
    work = NEUTRAL if flags == NEUTRAL else ("--intra", "0.5" if "intra" in flags else "1")
    rounds = [(solve(PROGRAM), solve(RELEASED), baseline(core_type, 1, *work)) for _ in range(ROUNDS)]
    ours, released, numpy = (min(times) for times in zip(*rounds))
    print(f"{label:<22} {ours * 1e3:6.2f} ms a solve; released {released * 1e3:6.2f} ms: {released / ours:4.2f}x;"
          f" baseline {numpy * 1e3:6.1f} ms: {numpy / ours:4.1f}x", flush=True)


def best_kernel() -> str:
    return str(json.loads(subprocess.check_output([PROGRAM, "version", "--format", "json"]))["kernel"])


def headline() -> None:
    compare(f"inter, {best_kernel()}", 15)
    compare(f"neutral, {best_kernel()}", 15, *NEUTRAL)


def protocols() -> None:
    """Each size has about the same shares of non-zero entries to rows."""
    sizes = [(256, 128, 8, LEVELS, 5), (64, 48, 4, "3,7,11,15", 20), (64, 24, 8, "1,3,5,7", 20)]
    for m, groups, size, levels, trials in sizes:
        flags = f"--m {m} --group-count {groups} --group-size {size} --k {levels} --trials {trials}".split()
        rounds = [[sweep(*flags, *more, program=program).seconds * 1e3 / (trials * SOLVES_PER_TRIAL)
                   for program in (PROGRAM, RELEASED) for more in ((), NEUTRAL)] for _ in range(ROUNDS)]
        paper, neutral, old_paper, old_neutral = (min(times) for times in zip(*rounds))
        print(f"m = {m:3}, {groups:3} groups of {size}: neutral {neutral:5.2f} ms, paper {paper:4.2f} ms:"
              f" {neutral / paper:4.2f}x; released {old_neutral:5.2f} and {old_paper:4.2f} ms", flush=True)


def variants() -> None:
    compare("intra", 5, "--config", "intra")
    compare("1:1/2 alone", 15, "--method", "1:1/2", methods=1)
    compare("tuned", 2, "--protocol", "tuned")
    compare("inter, double", 2, "--precision", "double")
    if best_kernel() == "avx512":
        compare("inter, avx2", 5, kernel="avx2")
    compare("inter, go", 1, kernel="go")


def vectors() -> None:
    """The larger λ keeps the threshold in step with the length of a group."""
    for method, lambdas in ("2:1/2", ("0.05", "0.238")), ("1:1/2", ("0.05", "0.141")), ("2:1", ("0.05", "0.141")):
        flags = ("--k", LEVELS, "--trials", "4", "--method", method)
        one, eight, scaled = (min(sweep(*flags, "--vectors", count, "--lambda", weight).seconds for _ in range(ROUNDS))
                              for count, weight in (("1", lambdas[0]), ("8", lambdas[0]), ("8", lambdas[1])))
        print(f"{method:<6} eight vectors over one: {eight / one:.1f}x, and {scaled / one:.1f}x at λ = {lambdas[1]}")


def workers() -> None:
    rounds = [[sweep("--k", LEVELS, "--trials", "20", workers=n).seconds for n in (1, 2)] for _ in range(ROUNDS)]
    one, two = (min(times) for times in zip(*rounds))
    print(f"One worker {one:.2f} s, two workers {two:.2f} s: {one / two:.2f}x")


def scaling() -> None:
    """A tenth of the groups are active throughout, and A has four times as many columns as rows."""
    shapes = [(256, 8), (512, 8), (1024, 8), (256, 1), (256, 5), (256, 64)]
    print("    m  group size  MB of A  ms a solve  ns an entry  peak MB")
    for m, size in shapes:
        groups, trials = round(4 * m / size), max(2, 10 * 256**2 // m**2)
        flags = ("--m", str(m), "--group-size", str(size), "--group-count", str(groups),
                 "--k", str(round(groups / 10)), "--trials", str(trials))
        use = min((sweep(*flags) for _ in range(ROUNDS)), key=lambda u: u.seconds)
        solve, entries = use.seconds / (5 * trials), m * groups * size
        print(f"{m:5} {size:11} {entries / 2**17:8.0f} {solve * 1e3:11.1f} {solve * 1e9 / entries:12.1f}"
              f" {use.megabytes:8.0f}")


def go_benchmarks(package: str, pattern: str) -> str:
    return subprocess.check_output(["go", "test", "-run", "^$", "-bench", pattern, "-cpu", "1", "-benchtime", "500ms",
                                    package], cwd=ROOT, text=True)


def parts() -> None:
    for package in "./internal/prox", "./internal/linalg", "./internal/fista":
        print(*re.findall(r"^Benchmark.*", go_benchmarks(package, "."), re.MULTILINE), sep="\n")


def main() -> None:
    sections = {f.__name__: f for f in (headline, protocols, variants, vectors, workers, scaling, parts)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="+", choices=[*sections, "all"])
    chosen = parser.parse_args().sections
    os.sched_setaffinity(0, CORES[-1:])
    for name in sections if "all" in chosen else chosen:
        print(f"\n{name}")
        sections[name]()


if __name__ == "__main__":
    main()
