#!/usr/bin/python3
"""Run `solve` with no λ on every family of hard_problems.py, and print a table in Markdown.

Errors are medians. Those of the references on trials 0 to 4 are stored in hard_problems.csv; on
other trials rivals.py computes them. Seconds are the most processor time that a whole process took.
The exit status is 1 if an error is over 1.25 times the best reference's, or over 1 and called converged.

With --inverse it runs inverse_problems.py, beside `sbl`, `bsbl` and ridge regression. The exit status
is then 1 if an error is over 1.25 times the better of the first two, if over 1 trial in 100 is wrong
with no warning, or if over 1 estimate in 10 is three times too low.

With --mismatched it runs mismatched_problems.py. The exit status is then 1 if, on tomography and
deconvolution, over 1 trial in 20 is wrong with no warning or over 3 estimates in 20 are three times too
low; or if over 1 estimate in 10 is three times too high on the families that `auto` should understand.

With --beside it instead times easy problems, up to 2048 × 8192, in turn with another build.
"""
import argparse
import csv
import json
import os
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import median

os.environ["OPENBLAS_NUM_THREADS"] = "1"
import inverse_problems  # noqa: E402
import mismatched_problems  # noqa: E402
import numpy as np  # noqa: E402
import rivals  # noqa: E402
from hard_problems import FAMILIES, Array, Family, draw  # noqa: E402

BENCH = Path(__file__).resolve().parent
UNSTABLE = {"tomography", "deconvolution"}
INEXACT_MATRIX = {"wrong-blur", "off-grid", "mains-hum"}  # A, or what x means, is not what the user thinks
EASY = {
    "256 × 1024": (Family(), 10),
    "256 × 1024, 30 dB": (Family(snr=30), 10),
    "256 × 1024, half-empty": (Family(signal="intra", shape=0.5), 10),
    "2048 × 8192": (Family(m=2048, n=8192, k=104), 1),
}


@dataclass
class Solve:
    error: float
    estimate: float
    converged: bool
    warned: bool
    seconds: float

    def well_estimated(self) -> bool:
        return 1 / 3 <= max(self.estimate, 1e-6) / max(self.error, 1e-6) <= 3

    def silently_wrong(self) -> bool:
        return self.error > 0.2 and self.converged and not self.warned

    def too_low(self) -> bool:
        return 3 * self.estimate < min(self.error, 1)

    def too_high(self) -> bool:
        return self.estimate > 3 * self.error


def save(family: Family, trial: int, folder: str) -> Path:
    A, b, groups, x = draw(family, trial)
    file = Path(folder, "problem.npz")
    np.savez(file, A=A, b=b, groups=groups, x=x)
    return file


def solve(program: Path, file: Path, *flags: str) -> Solve:
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start = spent()
    done = subprocess.run([program, "solve", file, "--format", "json", *flags],
                          env={**os.environ, "GOMAXPROCS": "1"}, capture_output=True, check=True)
    fit = json.loads(done.stdout)
    warned = b"warning:" in done.stderr
    return Solve(fit["rel_error"], fit.get("estimated_error", np.nan), fit["converged"], warned, spent() - start)


def error_of(program: Path, file: Path, *method: str) -> float:
    try:
        return solve(program, file, "--method", *method).error
    except subprocess.CalledProcessError as failure:
        if failure.returncode != 1:
            raise
        return np.inf  # it diverged


def references(name: str, trials: range) -> dict[str, float]:
    if trials == range(5):
        rows = csv.DictReader((BENCH / "hard_problems.csv").read_text().splitlines())
        row = next(row for row in rows if row["family"] == name)
        return {method: float(row[method]) for method in ("sbl", "ep")}
    errors: dict[str, list[float]] = {"sbl": [], "ep": []}
    for trial in trials:
        A, b, groups, x = draw(FAMILIES[name], trial)
        for method, found in ("sbl", rivals.sbl(A, b, groups)), ("ep", rivals.ep(A, b, groups)[0]):
            errors[method].append(float(np.linalg.norm(found - x) / np.linalg.norm(x)))
    return {method: median(values) for method, values in errors.items()}


def table(program: Path, names: list[str], trials: range, folder: str) -> bool:
    print("| Family | `auto` | Its estimate | Best reference | Ratio | Estimates within 3× | Converged | Seconds |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    met = True
    for name in names:
        solves = [solve(program, save(FAMILIES[name], trial, folder)) for trial in trials]
        error = median(s.error for s in solves)
        method, best = min(references(name, trials).items(), key=lambda item: item[1])
        met &= error <= (1e-9 if FAMILIES[name].snr == np.inf else 1.25 * best)
        met &= not any(s.converged and s.error > 1 for s in solves)
        print(f"| {name} | {error:.3g} | {median(s.estimate for s in solves):.2g} | {best:.3g} `{method}`"
              f" | {error / best:.2f} | {sum(s.well_estimated() for s in solves)} of {len(solves)}"
              f" | {sum(s.converged for s in solves)} | {max(s.seconds for s in solves):.2f} |", flush=True)
    return met


def ridge(A: Array, b: Array) -> Array:
    """Ridge regression, at the λ with the least leave-one-out error."""
    U, values, V = np.linalg.svd(A, full_matrices=False)
    along = U.conj().T @ b

    def left_out(penalty: float) -> float:
        kept = values**2 / (values**2 + penalty)
        return float(np.linalg.norm((b - U @ (kept * along)) / np.maximum(1 - np.abs(U) ** 2 @ kept, 1e-15)))

    best = min(values[0] ** 2 * np.geomspace(1e-12, 1, 37), key=left_out)
    return V.conj().T @ (values / (values**2 + best) * along)


def inverse_table(program: Path, names: list[str], trials: range, folder: str) -> bool:
    print("| Family | `auto` | Its estimate | `sbl` | `bsbl` | Ridge | Converged | Wrong, no warning"
          " | 3× too low | 3× too high | Seconds |")
    print("|---|" + "--:|" * 10)
    met, all_silent, all_low, file = True, 0, 0, Path(folder, "problem.npz")
    for name in names:
        solves, others = [], []
        for trial in trials:
            A, b, groups, x = inverse_problems.draw(inverse_problems.FAMILIES[name], trial)
            np.savez(file, A=A, b=b, groups=groups, x=x)
            solves.append(solve(program, file))
            rival_errors = [error_of(program, file, *method)
                            for method in (["sbl"], ["bsbl"], ["bsbl", "--param", "bsbl.noise=none"])]
            others.append([*rival_errors, float(np.linalg.norm(ridge(A, b) - x) / np.linalg.norm(x))])
        error, (sbl, *bsbl, ridged) = median(s.error for s in solves), np.median(others, axis=0)
        silent = sum(s.silently_wrong() for s in solves)
        low = sum(s.too_low() for s in solves)
        met, all_silent, all_low = met and error <= 1.25 * min(sbl, *bsbl), all_silent + silent, all_low + low
        print(f"| {name} | {error:.2g} | {median(s.estimate for s in solves):.2g} | {sbl:.2g} | {min(bsbl):.2g}"
              f" | {ridged:.2g} | {sum(s.converged for s in solves)} | {silent} | {low}"
              f" | {sum(s.too_high() for s in solves)} | {max(s.seconds for s in solves):.1f} |",
              flush=True)
    return met and max(100 * all_silent, 10 * all_low) <= len(names) * len(trials)


def mismatched_table(program: Path, names: list[str], trials: range, folder: str) -> bool:
    print("| Family | `auto` | Its estimate | Converged | Wrong, no warning | 3× too low | 3× too high | Seconds |")
    print("|---|" + "--:|" * 7)
    unstable: list[Solve] = []
    understood: list[Solve] = []
    file = Path(folder, "problem.npz")
    for name in names:
        solves = []
        for trial in trials:
            A, b, groups, x = mismatched_problems.draw(mismatched_problems.FAMILIES[name], trial)
            np.savez(file, A=A, b=b, groups=groups, x=x)
            solves.append(solve(program, file))
        if name not in INEXACT_MATRIX:
            (unstable if name in UNSTABLE else understood).extend(solves)
        print(f"| {name} | {median(s.error for s in solves):.3g} | {median(s.estimate for s in solves):.2g}"
              f" | {sum(s.converged for s in solves)} | {sum(s.silently_wrong() for s in solves)}"
              f" | {sum(s.too_low() for s in solves)} | {sum(s.too_high() for s in solves)}"
              f" | {max(s.seconds for s in solves):.1f} |", flush=True)
    return (20 * sum(s.silently_wrong() for s in unstable) <= len(unstable)
            and 20 * sum(s.too_low() for s in unstable) <= 3 * len(unstable)
            and 10 * sum(s.too_high() for s in understood) <= len(understood))


def time_beside(program: Path, other: Path, folder: str) -> None:
    for name, (family, count) in EASY.items():
        ours, theirs = 0.0, 0.0
        for trial in range(count):
            file = save(family, trial, folder)
            ours += solve(program, file).seconds / count
            theirs += solve(other, file).seconds / count
        print(f"{name:<24} {ours:7.3f} s, beside {theirs:7.3f} s: {ours / theirs:.2f} of the time", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", help="the default is all")
    suite = parser.add_mutually_exclusive_group()
    suite.add_argument("--inverse", action="store_true")
    suite.add_argument("--mismatched", action="store_true")
    parser.add_argument("--first", type=int, default=0, help="the first trial")
    parser.add_argument("--trials", type=int, default=5)
    parser.add_argument("--program", type=Path, default=BENCH.parent / "bin" / "grouprecover")
    parser.add_argument("--beside", type=Path, metavar="PROGRAM")
    args = parser.parse_args()
    families, run = (list(inverse_problems.FAMILIES), inverse_table) if args.inverse else (list(FAMILIES), table)
    if args.mismatched:
        families, run = list(mismatched_problems.FAMILIES), mismatched_table
    if unknown := set(args.families) - set(families):
        parser.error(f"no family is called {min(unknown)}; there are {', '.join(families)}")
    with tempfile.TemporaryDirectory() as folder:
        if args.beside:
            time_beside(args.program, args.beside, folder)
        elif not run(args.program, args.families or families, range(args.first, args.first + args.trials), folder):
            sys.exit(1)


if __name__ == "__main__":
    main()
