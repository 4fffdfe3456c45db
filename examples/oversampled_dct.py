"""Separated spikes under an oversampled DCT, whose columns grow more coherent with F.

    grouprecover sweep --problem examples/oversampled_dct.py --param problem.F=1,5,10,20 --m 64 --k 8 --method bp,omp
"""
import numpy as np


def problem(rng: np.random.Generator, k: int, m: int, F: float = 10, n: int = 1024) -> tuple:
    A = np.cos(2 * np.pi * np.outer(rng.random(m), np.arange(1, n + 1)) / F)
    gap = round(2 * F)  # the least distance between two spikes
    spikes = np.sort(rng.choice(n - (k - 1) * (gap - 1), k, replace=False)) + (gap - 1) * np.arange(k)
    x = np.zeros(n)
    x[spikes] = rng.standard_normal(k)
    return A / np.linalg.norm(A, axis=0), x, 1
