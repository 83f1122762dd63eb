"""Thirty formulas over a million cases, in one process: prints our time, then NumPy's."""

import sys
import timeit
from pathlib import Path

import numpy as np
from chain import X0, B

import calc

FORMULAS = 30
a, c = np.linspace(0.9, 1.1, 1000), np.linspace(1, 2, 1000)
project = calc.load(Path(sys.argv[1]))


def ours():
    return project.sweep({"a": a, "c": c}, show=[f"x_{FORMULAS}"])[f"x_{FORMULAS} [m]"].to_numpy()


def by_hand():
    x, column = X0, a[:, None]
    for _ in range(FORMULAS):
        x = (x * column + B / 2) / np.sqrt(c)
    return x.ravel()


np.testing.assert_allclose(ours(), by_hand(), rtol=1e-9)
rounds = [[timeit.timeit(work, number=1) for work in (ours, by_hand)] for _ in range(25)]
print(*np.median(rounds, axis=0))
