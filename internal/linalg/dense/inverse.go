package dense

// inverseLeaf is the order below which an inverse is not worth halving.
const inverseLeaf = 144

// InvertLower overwrites L with L⁻¹.
func (e *Engine) InvertLower(l Matrix) {
	mustFit(l.Rows == l.Cols)
	e.invert(l.Rows, l.grid(Plain))
}

// CholeskyInverse overwrites L with (LLᵀ)⁻¹, in both triangles.
func (e *Engine) CholeskyInverse(l Matrix) {
	e.InvertLower(l)
	e.gram(l.Rows, l.grid(Plain))
	e.MirrorLower(l)
}

// invert uses that the inverse of [A 0; B C] has −C⁻¹BA⁻¹ in place of B.
func (e *Engine) invert(n int, l grid[float64]) {
	k := &active.double
	if n <= inverseLeaf {
		x := k.strip(e, n)
		for j := 0; j < n; j += k.nr {
			m, width, corner := n-j, min(k.nr, n-j), l.from(j, j)
			k.clearStrip(m, x)
			for i := range width {
				*x.at(i, i) = 1
			}
			k.solveStrip(m, width, corner, x)
			k.copyLower(m, width, x, corner)
		}
		return
	}
	h := roundUp(n/2, k.nr)
	b, c := l.from(h, 0), l.from(h, h)
	k.blend(n-h, h, -1, b, 0, b, everything)
	triangular[float64]{h, n - h, l.transposed(), b.transposed(), true, true}.run(e)
	triangular[float64]{n - h, h, c, b, false, true}.run(e)
	if n <= 2*inverseLeaf || e.threads == 2 {
		spread(e, 2, inverses{{h, l}, {n - h, c}})
		return
	}
	e.invert(h, l)
	e.invert(n-h, c)
}

// inverses are two triangles to invert side by side.
type inverses [2]struct {
	n int
	l grid[float64]
}

func (job inverses) step(w *Engine, i int) { w.invert(job[i].n, job[i].l) }

// gram overwrites W = [A 0; B C] with the lower triangle of WᵀW, which is
// [AᵀA + BᵀB; CᵀB CᵀC].
func (e *Engine) gram(n int, w grid[float64]) {
	k := &active.double
	if n <= inverseLeaf {
		x := k.strip(e, n)
		for j := 0; j < n; j += k.nr {
			m, width, corner := n-j, min(k.nr, n-j), w.from(j, j)
			k.clearStrip(m, x)
			k.copyLower(m, width, corner, x.upsideDown(m))
			k.multiplyStrip(m, width, corner.transposed().reversed(m), x)
			k.copyLower(m, width, x.upsideDown(m), corner)
		}
		return
	}
	h := roundUp(n/2, k.nr)
	b, c := w.from(h, 0), w.from(h, h)
	e.gram(h, w)
	update := product[float64]{h, h, n - h, 1, b.transposed(), b, 1, w, 0}
	update.run(e)
	triangular[float64]{n - h, h, c.transposed(), b, true, false}.run(e)
	e.gram(n-h, c)
}
