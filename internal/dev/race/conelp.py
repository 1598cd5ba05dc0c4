"""Usage: conelp.py FILE. Solves the problem that the race wrote to FILE with CVXOPT, and prints:
solved, seconds, objective, iterations. CVXOPT reports no time, so its one call is timed."""
import struct
import sys
from time import perf_counter

from cvxopt import matrix, solvers, spmatrix

source = open(sys.argv[1], "rb")


def vector():
    n = int(struct.unpack("<d", source.read(8))[0])
    return list(struct.unpack(f"<{n}d", source.read(8 * n)))


def triplets(rows, cols):
    t = vector()
    return spmatrix(t[2::3], [int(i) for i in t[0::3]], [int(j) for j in t[1::3]], (rows, cols))


l, q, s = ([int(n) for n in vector()] for _ in range(3))
c, h, b = (matrix(v, (len(v), 1), "d") for v in (vector(), vector(), vector()))
G, A = triplets(len(h), len(c)), triplets(len(b), len(c))
start = perf_counter()
r = solvers.conelp(c, G, h, {"l": l[0], "q": q, "s": s}, A, b, options={"show_progress": False})
print(int(r["status"] == "optimal"), perf_counter() - start, -(r["primal objective"] or 0), r["iterations"])
