package dense

// A transposition takes a band of bandRows rows, and turns it sliceCols columns
// at a time. So it writes a few long rows, which suits the cache at any stride.
const (
	bandRows  = 64
	sliceCols = 8
)

// scalarOrder is the order up to which a plain loop beats three transpositions.
const scalarOrder = 14

// Copy sets dst = src.
func (e *Engine) Copy(dst, src Matrix) { e.move(copying, &dst, &src, Plain) }

// Transpose sets dst = srcᵀ. They must not overlap.
func (e *Engine) Transpose(dst, src Matrix) { e.move(transposing, &dst, &src, Transposed) }

// MirrorLower copies the lower triangle of A to the upper.
func (e *Engine) MirrorLower(a Matrix) { e.move(mirroring, &a, &a, Transposed) }

// MirrorUpper copies the upper triangle of A to the lower.
func (e *Engine) MirrorUpper(a Matrix) { e.move(mirroringUpper, &a, &a, Transposed) }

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
	mirroringUpper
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
		spread(e, ceilDiv(m, bandRows), job)
		return
	}
	for band := range ceilDiv(m, bandRows) {
		job.step(e, band)
	}
}

// step takes the bands from the bottom, where those of a triangle are longest.
func (v movement) step(w *Engine, band int) {
	k := &active.double
	i := (ceilDiv(v.m, bandRows) - 1 - band) * bandRows
	end := min(i+bandRows, v.m)
	switch v.kind {
	case copying:
		k.blend(end-i, v.n, 1, v.src.from(i, 0), 0, v.dst.from(i, 0), everything)
	case transposing:
		for j := 0; j < v.n; j += sliceCols {
			k.transpose(end-i, min(sliceCols, v.n-j), v.src.from(i, j), v.dst.from(j, i))
		}
	case mirroring, mirroringUpper:
		for j := 0; j < end; j += sliceCols {
			if j >= i {
				mirror(min(sliceCols, end-j), v.src.from(j, j), v.kind == mirroringUpper)
			}
			switch top := max(i, j+sliceCols); {
			case top >= end:
			case v.kind == mirroring:
				k.transpose(end-top, sliceCols, v.src.from(top, j), v.src.from(j, top))
			default:
				k.transpose(sliceCols, end-top, v.src.from(j, top), v.src.from(top, j))
			}
		}
	case averaging:
		turned := grid[float64]{buffer[float64](w, forA, sliceCols*bandRows), bandRows, 1}
		for j := 0; j < end; j += sliceCols {
			top := max(i, j)
			m, n, lower, upper := end-top, min(sliceCols, end-j), v.src.from(top, j), v.src.from(j, top)
			k.transpose(m, n, lower, turned)
			k.blend(n, m, 0.5, turned, 0.5, upper, everything)
			k.transpose(n, m, upper, lower)
		}
	}
}

func mirror(n int, a grid[float64], upper bool) {
	for i := 1; i < n; i++ {
		for j, v := range a.row(i, i) {
			if upper {
				*a.at(i, j) = *a.at(j, i)
			} else {
				*a.at(j, i) = v
			}
		}
	}
}
