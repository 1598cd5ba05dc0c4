package wide

import "github.com/conepath/conepath/internal/linalg/dense"

func (a Matrix) as(op dense.Op) Matrix {
	if op == dense.Transposed {
		return a.T()
	}
	return a
}

// Gemm sets c to α·op(a)·op(b) + βc.
func Gemm(e *dense.Engine, opA, opB dense.Op, alpha float64, a, b Matrix, beta float64, c Matrix) {
	a, b = a.as(opA), b.as(opB)
	c.Scale(beta)
	if alpha == 1 || alpha == -1 {
		add(e, alpha, a, b, c, false)
		return
	}
	product := c.precision.New(c.Rows, c.Cols)
	add(e, 1, a, b, product, false)
	c.AddScaled(alpha, product)
}

// GemmLower sets the lower triangle of c to that of ab. Each entry above it is either
// that of ab, or zero.
func GemmLower(e *dense.Engine, a, b, c Matrix) {
	c.Clear()
	add(e, 1, a, b, c, true)
}

// GemmSymmetric sets c to a product ab that is known to be symmetric, in half the time.
func GemmSymmetric(e *dense.Engine, a, b, c Matrix) {
	GemmLower(e, a, b, c)
	c.MirrorLower()
}

// Syrk sets c to aaᵀ.
func Syrk(e *dense.Engine, a, c Matrix) { GemmSymmetric(e, a, a.T(), c) }

const (
	// A thread takes a tile of the result, of height rows and breadth columns.
	height = 256
	// grain is the least [Precision.Cost] that is worth sharing: some thirty microseconds.
	grain = 1e5
)

// Cost returns the time of a multiplication within a large product, in those of double-doubles.
func (p Precision) Cost() float64 {
	if w := float64(p.width()); p > DoubleDouble {
		return 45 + 0.65*w*w
	}
	return 1
}

// add adds sign·ab to c. With lower, it may leave out entries above the diagonal.
func add(e *dense.Engine, sign float64, a, b, c Matrix, lower bool) {
	if c.Rows == 0 || c.Cols == 0 || a.Cols == 0 {
		return
	}
	if !lower && c.Rows > 1 && c.down == c.precision.width() && (c.Cols == 1 || c.right != c.down) {
		a, b, c = b.T(), a.T(), c.T()
	}
	if float64(c.Rows)*float64(c.Cols)*float64(a.Cols)*c.precision.Cost() < grain {
		addTile(sign, a, b, c)
	} else {
		addTiles(e, sign, a, b, c, lower)
	}
}

func addTile(sign float64, a, b, c Matrix) {
	if c.paired() {
		addPairs(sign, &a, &b, &c)
	} else {
		addLongs(sign, &a, &b, &c)
	}
}

func addTiles(e *dense.Engine, sign float64, a, b, c Matrix, lower bool) {
	rows, cols := height, breadth
	switch {
	case !c.paired():
		rows, cols = 8, 8
	case c.Rows < 4: // the time goes into fetching b, so fetch long runs of it
		cols *= 4
	}
	across := (c.Cols + cols - 1) / cols
	e.For((c.Rows+rows-1)/rows*across, func(w *dense.Engine, tile int) {
		i, j := tile/across*rows, tile%across*cols
		end, n := min(i+rows, c.Rows), min(cols, c.Cols-j)
		if lower {
			i = max(i, j)
		}
		if i < end && w.Err() == nil {
			addTile(sign, a.View(i, 0, end-i, a.Cols), b.View(0, j, b.Rows, n), c.View(i, j, end-i, n))
		}
	})
}
