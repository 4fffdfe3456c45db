#!/usr/bin/python3
"""The paper's experiment in NumPy, OpenBLAS and Numba: the speed baseline.

Needs Debian's python3-numpy, python3-numba and libopenblas0-pthread.

    numpy_fista.py --k 5,13,21,29 --trials 5 [--intra 0.5] [--sigma 0.001]

Prints one CSV row per (k, method) on standard output, and on standard error
`seconds=...`: the time of generating and solving, without start-up or compiling.
One thread. Unset OPENBLAS_CORETYPE and OPENBLAS_L2_SIZE, or set the core type that
runs fastest, before timing it.
"""
import argparse
import os
import sys
import time

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array = NDArray[np.float64]

PENALTIES = {"2:1": (2, 1.0), "2:2/3": (2, 2 / 3), "2:1/2": (2, 0.5),
             "1:2/3": (1, 2 / 3), "1:1/2": (1, 0.5)}


@njit(fastmath=True)
def larger_root(b: float, w: float, q: float) -> float:
    """Larger root of t + w*q*t**(q-1) = b. The caller has checked that it exists."""
    if q == 0.5:
        angle = np.arccos(max(-1.0, -0.75 * np.sqrt(3.0) * w / (b * np.sqrt(b))))
        return 4 * b / 3 * np.cos(angle / 3) ** 2
    if abs(q - 2 / 3) < 1e-15:
        d = np.sqrt(max(0.0, b**4 / 256 - 8 * w**3 / 729))
        big = np.cbrt(b * b / 16 + d)
        s = np.sqrt(2 * (big + 2 * w / 9 / big))
        return (s + np.sqrt(max(0.0, 2 * b / s - s * s))) ** 3 / 8
    t = b
    for _ in range(100):
        u = w * q * t ** (q - 1)
        step = (t + u - b) / (1 + (q - 1) * u / t)
        t -= step
        if step <= 1e-15 * t:
            break
    return t


@njit(fastmath=True)
def prox(v: Array, size: int, p: int, q: float, w: float) -> Array:
    """Prox of w * sum_g ||v_g||_p**q over consecutive groups of `size`."""
    out = np.zeros_like(v)
    threshold = w if q == 1 else (2 - q) / (2 * (1 - q)) * (2 * w * (1 - q)) ** (1 / (2 - q))
    exists = np.zeros(size)
    if q < 1:
        for s in range(size):
            exists[s] = (2 - q) * (w * (s + 1) * q / (1 - q) ** (1 - q)) ** (1 / (2 - q))
    y = np.empty(size)
    for lo in range(0, v.size, size):
        squares = 0.0
        for i in range(size):
            squares += v[lo + i] ** 2
        if squares <= threshold * threshold and (p == 2 or q < 1):
            continue
        if p == 2:
            norm = np.sqrt(squares)
            kept = norm - w if q == 1 else larger_root(norm, w, q)
            for i in range(size):
                out[lo + i] = v[lo + i] * (kept / norm)
            continue
        for i in range(size):
            value, j = abs(v[lo + i]), i
            while j > 0 and y[j - 1] < value:
                y[j] = y[j - 1]
                j -= 1
            y[j] = value
        best, shift, total, head = 0.0, np.inf, 0.0, 0.0
        for s in range(size if q < 1 else 0):
            total += y[s]
            head += y[s] ** 2
            if total < exists[s]:
                continue
            a = larger_root(total, w * (s + 1), q)
            c = (total - a) / (s + 1)
            if y[s] > c and (s + 1 == size or y[s + 1] <= c):
                gain = a * c / q + 0.5 * (s + 1) * c * c - 0.5 * head
                if gain < best:
                    best, shift = gain, c
        if q == 1:
            shift = w
        for i in range(size):
            if abs(v[lo + i]) > shift:
                out[lo + i] = v[lo + i] - np.sign(v[lo + i]) * shift
    return out


def generate(rng: np.random.Generator, k: int, intra: float, sigma: float,
             m: int = 256, groups: int = 128, size: int = 8) -> tuple[Array, Array, Array]:
    """One problem. Groups are consecutive: the columns are exchangeable, so nothing is lost."""
    a = rng.standard_normal((m, groups * size))
    a /= np.linalg.norm(a, axis=0)
    x = np.zeros((groups, size))
    nonzeros = round(intra * size)
    for g in rng.choice(groups, k, replace=False):
        x[g, rng.choice(size, nonzeros, replace=False)] = rng.standard_normal(nonzeros)
    x = x.ravel()
    return a, x, a @ x + sigma * rng.standard_normal(m)


def first_lambda(v: Array, size: int, p: int, q: float, lam: float, step: float) -> float:
    """The least weight from `lam` up at which the prox sends v to zero, by bisection."""
    low = high = lam
    while prox(v, size, p, q, high * step).any():
        low, high = high, 2 * high
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if prox(v, size, p, q, middle * step).any() else (low, middle)
    return high


def fista(a: Array, b: Array, p: int, q: float, lam: float, step: float, iterations: int,
          size: int = 8, restart: bool = False, continuation: float = 0) -> Array:
    x = y = np.zeros(a.shape[1])
    t = 1.0
    weight = first_lambda(step * (b @ a), size, p, q, lam, step) if continuation else lam
    for _ in range(iterations):
        new = prox(y - step * ((a @ y - b) @ a), size, p, q, weight * step)
        move, t_next = new - x, (1 + (1 + 4 * t * t) ** 0.5) / 2
        if restart and (y - new) @ move > 0:
            t = t_next = 1.0
        y = new + (t - 1) / t_next * move
        x, t, weight = new, t_next, max(weight * continuation, lam)
    return x


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--k", default="5,13,21,29")
    parser.add_argument("--trials", type=int, default=5)
    parser.add_argument("--intra", type=float, default=1.0)
    parser.add_argument("--sigma", type=float, default=0.001)
    parser.add_argument("--lambda", dest="lam", type=float, default=0.05)
    parser.add_argument("--step", default="0.05", help="a length, or auto")
    parser.add_argument("--momentum", choices=["fista", "restart"], default="fista")
    parser.add_argument("--continuation", type=float, default=0)
    parser.add_argument("--iterations", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    prox(np.ones(8), 8, 1, 0.5, 0.1)
    rng = np.random.default_rng(args.seed)
    print("intra,sigma,k,method,trials,successes,median_rel_error")
    start = time.perf_counter()
    for k in map(int, args.k.split(",")):
        errors: dict[str, list[float]] = {name: [] for name in PENALTIES}
        for _ in range(args.trials):
            a, truth, b = generate(rng, k, args.intra, args.sigma)
            step = 1 / np.linalg.eigvalsh(a @ a.T)[-1] if args.step == "auto" else float(args.step)
            for name, (p, q) in PENALTIES.items():
                x = fista(a, b, p, q, args.lam, step, args.iterations,
                          restart=args.momentum == "restart", continuation=args.continuation)
                errors[name].append(float(np.linalg.norm(x - truth) / np.linalg.norm(truth)))
        for name, e in errors.items():
            successes = sum(v * v < 0.005 for v in e)
            print(f"{args.intra:g},{args.sigma:g},{k},{name},{len(e)},{successes},{np.median(e):.5g}", flush=True)
    print(f"seconds={time.perf_counter() - start:.3f}", file=sys.stderr)


if __name__ == "__main__":
    main()
