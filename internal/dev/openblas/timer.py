"""Usage: timer.py ROUTINE ORDER. For each line of input, a number of seconds,
repeats the routine for that long and prints its best time."""
import sys
from time import perf_counter

import numpy as np
from scipy.linalg import blas, lapack

print("ready", flush=True)
name, n = sys.argv[1], int(sys.argv[2])
a = np.random.default_rng(1).uniform(-1, 1, (n, n))
a = np.asfortranarray(a + a.T + 4 * np.sqrt(n) * np.eye(n))
c = a.copy(order="F")
routine = {
    "dgemm": lambda: blas.dgemm(1, a, a, c=c, overwrite_c=1),
    "dsyrk": lambda: blas.dsyrk(1, a, c=c, lower=1, overwrite_c=1),
    "dtrsm": lambda: blas.dtrsm(1, a, c, lower=1, overwrite_b=1),
    "dpotrf": lambda: lapack.dpotrf(c, lower=1, clean=0, overwrite_a=1),
    "dpotri": lambda: lapack.dpotri(c, lower=1, overwrite_c=1),
    "dsyevd": lambda: lapack.dsyevd(c, lower=1, overwrite_a=1),
    "dgesdd": lambda: lapack.dgesdd(c, overwrite_a=1),
}[name]

for line in sys.stdin:
    best, end = float("inf"), perf_counter() + float(line)
    while perf_counter() < end:
        c[:] = a
        start = perf_counter()
        routine()
        best = min(best, perf_counter() - start)
    print(best, flush=True)
