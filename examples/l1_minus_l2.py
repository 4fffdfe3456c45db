"""The penalty ‖u‖₁ − α‖u‖₂ of each group, for 0 ≤ α ≤ 1.

    grouprecover sweep --prox l12=examples/l1_minus_l2.py --param l12.alpha=0.25,0.5
    grouprecover prox --check examples/l1_minus_l2.py --param alpha=1/4,1
"""
import numpy as np


def prox(y: np.ndarray, nu: float, alpha: float = 0.5) -> np.ndarray:
    sizes = abs(y)
    top = sizes.argmax()
    if sizes[top] > nu:  # soft thresholding, and then a stretch by αν
        z = y * (1 - nu / np.maximum(sizes, nu))
        return z * (1 + alpha * nu / np.linalg.norm(z))
    u = np.zeros_like(y)
    if sizes[top] > (1 - alpha) * nu:  # only the largest entry stays
        u[top] = y[top] * (1 - (1 - alpha) * nu / sizes[top])
    return u


def penalty(u: np.ndarray, alpha: float = 0.5) -> float:
    return float(abs(u).sum() - alpha * np.linalg.norm(u))
