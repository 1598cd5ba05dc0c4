"""Writes the fixtures of this folder with SciPy. NAME-*.mat all state the problem of NAME.cbf,
which is written from the definitions, and refused-*.mat are faulty. Run it here."""
import numpy as np
from scipy.io import savemat
from scipy.sparse import csc_matrix as sparse

rng = np.random.default_rng(1)


def whole(*shape):
    return rng.integers(-3, 4, shape).astype(float)


def twin(name, rows, b, c, cones, orders, hermitian=()):
    """Writes min Re(c^H x) with Re(rows x) = b. X = P + iQ is the matrix [[P, -Q], [Q, P]]."""
    n = sum(length for _, length in cones)
    sections = {key: [] for key in ("OBJFCOORD", "OBJACOORD", "FCOORD", "ACOORD", "BCOORD")}
    for i, w in enumerate([c, *rows.conj()], -1):
        prefix, index = ("OBJ", "") if i < 0 else ("", f"{i} ")
        sections[prefix + "ACOORD"] += [f"{index}{j} {v}" for j, v in enumerate(w[:n].real) if v]
        start = n
        for k, order in enumerate(orders):
            W = w[start : start + order**2].reshape(order, order, order="F")
            H, start = (W + W.conj().T) / 2, start + order**2
            F = np.block([[H.real, -H.imag], [H.imag, H.real]]) / 2 if k in hermitian else H.real
            sections[prefix + "FCOORD"] += [f"{index}{k} {r} {s} {v}" for (r, s), v in np.ndenumerate(F) if v and r >= s]
    sections["BCOORD"] = [f"{i} {-v}" for i, v in enumerate(b) if v]
    lines = ["VER", 3, "OBJSENSE", "MIN", "PSDVAR", len(orders), *(o * (1 + (k in hermitian)) for k, o in enumerate(orders))]
    lines += ["VAR", f"{n} {len(cones)}", *(f"{cone} {length}" for cone, length in cones), "CON", f"{len(b)} 1", f"L= {len(b)}"]
    for key, entries in sections.items():
        lines += [key, len(entries), *entries]
    with open(name + ".cbf", "w") as out:
        print(*lines, sep="\n", file=out)


def save(name, compress=True, oned_as="column", **variables):
    savemat(name + ".mat", variables, do_compression=compress, oned_as=oned_as)


# Every real cone, with rows that are not symmetric on the matrices. x and z are interior.
K = dict(f=2.0, l=2.0, q=[3.0, 1.0], r=3.0, s=[2.0, 3.0])
z = np.r_[0, 0, 1, 2, 3, 1, 1, 1, 2, 2, 1, np.eye(2).flat, np.eye(3).flat]
A = whole(7, len(z))
b, c = A @ (z + 1), z + A.T @ whole(7)
cones = [("F", 2), ("L+", 2), ("Q", 3), ("Q", 1), ("QR", 3)]
twin("mixed", A, b, c, cones, [2, 3])
save("mixed-dense", False, A=A, b=b, c=c, K=K)
save("mixed-sparse", False, At=sparse(A.T), b=sparse(b).T, c=sparse(c), K=K)
save("mixed-compressed", A=sparse(A), b=b, c=c, K=K)
save("mixed-rows", oned_as="row", At=A, b=b, C=c, K=K)
save("mixed-transposed", A=sparse(A.T), b=b, c=c, K={key: sparse(np.array(v, ndmin=2)) for key, v in K.items()})
save("mixed-integers", False, A=A.astype("i1"), b=b.astype("i2"), c=c.astype("f4"), K={key: np.array(v, "u8") for key, v in K.items()})
save("mixed-remarks", note="text", A=A, cells=np.array([1, "a"], object), b=b, c=c, K=dict(K, name="text", xcomplex=[], scomplex=[], rank=dict(a=1)))

# A single zero for b or for c, and fields that are missing, empty or zero.
A = whole(2, 5)
A[:, 0] -= A @ np.ones(5)
c = np.arange(1.0, 6) + A.T @ whole(2)
twin("nob", A, [0, 0], c, [("L+", 5)], [])
save("nob-zero", A=A, b=0.0, c=c, K=dict(l=5.0, f=0.0, q=[], r=0.0, s=[0.0]))
twin("noc", A, A[:, 1], 0 * c, [("L+", 5)], [])
save("noc-zero", A=A, b=A[:, 1], c=0.0, K=dict(l=5.0))

# A square matrix is At under either name.
A = np.array([[2.0, 1, 0], [0, 1, 3], [0, 0, 1]])
b, c = A @ [1, 2, 3], np.array([1.0, 2, 4])
twin("square", A, b, c, [("L+", 3)], [])
save("square-at", At=A.T, b=b, c=c, K=dict(l=3.0))
save("square-a", A=A.T, b=b, c=c, K=dict(l=3.0))

# Complex data, on a real and a Hermitian matrix. Equations 2 and 4 count in full.
K = dict(l=1.0, s=[2.0, 3.0], scomplex=2.0, ycomplex=[2.0, 4.0])
z = np.r_[1, np.eye(2).flat, np.eye(3).flat]
A = whole(4, len(z)) + 1j * whole(4, len(z))
b, c = A @ z, z + A.conj().T @ np.array([1, 2 - 1j, -1, 1j])
twin("complex", np.r_[A, -1j * A[[1, 3]]], np.r_[b.real, b.imag[[1, 3]]], c, [("L+", 1)], [2, 3], [1])
save("complex-a", False, A=A, b=b, c=c, K=K)
save("complex-at", At=sparse(A.conj().T), b=sparse(b), c=c, K=K)

good = dict(A=np.ones((1, 2)), b=1.0, c=np.ones(2), K=dict(l=2.0))
for name, change in dict(
    xcomplex=dict(K=dict(l=2.0, xcomplex=1.0)), size=dict(K=dict(l=3.0)), fraction=dict(K=dict(q=1.5)), nan=dict(b=np.nan),
    text=dict(c="text"), both=dict(At=np.ones((2, 1))), length=dict(b=np.ones(2)), struct=dict(K=2.0),
    ycomplex=dict(K=dict(l=2.0, ycomplex=2.0)), empty=dict(A=sparse((9000000, 2)), b=0.0),
).items():
    save("refused-" + name, **{**good, **change})
