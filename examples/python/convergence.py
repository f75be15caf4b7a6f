"""Plots how the paper's method converges at several relaxations, on eight real daemons.

Usage: convergence.py PICTURE.png
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import treesolve

random = np.random.default_rng(1)
a = np.linalg.qr(random.normal(size=(8, 8)))[0] + 0.1 * random.normal(size=(8, 8))
b = a @ random.normal(size=8)

for omega in 0.5, 1.0, 1.5, 1.8:
    result = treesolve.solve(a, b, nodes=8, fanout=3, method="kaczmarz", omega=omega)
    print(f"omega {omega}: {result.status} in {result.rounds} rounds")
    assert result.history is not None
    plt.semilogy(result.history["round"], result.history["step"], label=f"ω = {omega}")
plt.xlabel("round")
plt.ylabel("change in x, relative to x")
plt.legend()
plt.savefig(sys.argv[1])
