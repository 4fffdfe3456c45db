import numpy as np


def solve(A, b, groups, k):
    return np.linalg.lstsq(A, b, rcond=None)[0]
