package dense

// side is the order of the squares in which a matrix is transposed: two of them
// fit in the level 1 cache.
const side = 32

// scalarOrder is the order up to which a plain loop beats three transpositions.
const scalarOrder = 14

// Copy sets dst = src.
func (e *Engine) Copy(dst, src Matrix) { e.move(copying, &dst, &src, Plain) }

// Transpose sets dst = srcᵀ. They must not overlap.
func (e *Engine) Transpose(dst, src Matrix) { e.move(transposing, &dst, &src, Transposed) }

// MirrorLower copies the lower triangle of A to the upper.
func (e *Engine) MirrorLower(a Matrix) { e.move(mirroring, &a, &a, Transposed) }

// Symmetrize sets A = (A + Aᵀ)/2.
func (e *Engine) Symmetrize(a Matrix) {
	if a.Rows > scalarOrder || a.Rows != a.Cols {
		e.move(averaging, &a, &a, Transposed)
		return
	}
	g := a.grid(Plain)
	for i := range a.Rows {
		for j := range i {
			lower, upper := g.at(i, j), g.at(j, i)
			mean := *lower/2 + *upper/2
			*lower, *upper = mean, mean
		}
	}
}

// A movement takes src, of m × n, to dst, a band of rows in each step.
type movement struct {
	kind     movementKind
	m, n     int
	src, dst grid[float64]
}

type movementKind int

const (
	copying movementKind = iota
	transposing
	mirroring
	averaging
)

func (e *Engine) move(kind movementKind, dst, src *Matrix, op Op) {
	m, n := dst.shape(op)
	mustFit(m == src.Rows && n == src.Cols)
	if m == 0 || n == 0 {
		return
	}
	job := movement{kind, m, n, src.grid(Plain), dst.grid(Plain)}
	if e.threadsFor(2*entryFlops*float64(m)*float64(n)) > 1 {
		spread(e, ceilDiv(m, side), job)
		return
	}
	for band := range ceilDiv(m, side) {
		job.step(e, band)
	}
}

// step takes the bands from the bottom, where those of a triangle are longest.
func (v movement) step(w *Engine, band int) {
	k := &active.double
	i := (ceilDiv(v.m, side) - 1 - band) * side
	m := min(side, v.m-i)
	switch v.kind {
	case copying:
		k.blend(m, v.n, 1, v.src.from(i, 0), 0, v.dst.from(i, 0), everything)
	case transposing:
		v.transposeBand(i, m, v.n)
	case mirroring:
		v.transposeBand(i, m, i)
		mirror(m, v.src.from(i, i))
	case averaging:
		square := grid[float64]{buffer[float64](w, forA, side*m), side, 1}
		for j := 0; j <= i; j += side {
			n, lower, upper := min(side, v.n-j), v.src.from(i, j), v.src.from(j, i)
			k.transpose(n, m, upper, square)
			k.blend(m, n, 0.5, square, 0.5, lower, everything)
			if j < i {
				k.transpose(m, n, lower, upper)
			}
		}
	}
}

// transposeBand moves the first n columns of the m rows from row i.
func (v *movement) transposeBand(i, m, n int) {
	for j := 0; j < n; j += side {
		active.double.transpose(m, min(side, n-j), v.src.from(i, j), v.dst.from(j, i))
	}
}

// mirror is MirrorLower on one square.
func mirror(n int, a grid[float64]) {
	for i := 0; i < n; i += diagonalRows {
		m, block := min(diagonalRows, n-i), a.from(i, i)
		if i > 0 {
			active.double.transpose(m, i, a.from(i, 0), a.from(0, i))
		}
		for r := 1; r < m; r++ {
			for j, v := range block.row(r, r) {
				*block.at(j, r) = v
			}
		}
	}
}
