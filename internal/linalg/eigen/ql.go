package eigen

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

const (
	// sweepsPerValue bounds the QL iteration, which takes about two on average.
	sweepsPerValue = 60
	// Before a sweep of more than longSweep rows, a look at the context costs nothing.
	longSweep = 256
	// A square below tinySquare is too near underflow to be trusted.
	tinySquare = 0x1p-900
)

// implicitQL diagonalises a tridiagonal matrix of norm near 1 or less, by the QL
// iteration with Wilkinson's shift, and applies its rotations to the rows of z.
// The eigenvalues replace d, in no order. sub is as long as d, and is destroyed.
func implicitQL(d, sub []float64, z dense.Matrix) error {
	sweeps := sweepsPerValue * len(d)
	for top := 0; top < len(d); {
		bottom := top
		for bottom+1 < len(d) && math.Abs(sub[bottom]) > dense.Roundoff*(math.Abs(d[bottom])+math.Abs(d[bottom+1]))+negligible {
			bottom++
		}
		if bottom == top {
			top++
			continue
		}
		if sweeps--; sweeps < 0 {
			return ErrNoConvergence
		}
		sweep(d, sub, top, bottom, z)
	}
	return nil
}

// sweep is one QL step on rows top to bottom. It starts a bulge at the bottom,
// and chases it to the top.
func sweep(d, sub []float64, top, bottom int, z dense.Matrix) {
	shift := wilkinsonShift(d[top], d[top+1], sub[top]*sub[top])
	c, s := 1.0, 1.0
	pivot, moved := d[bottom]-shift, 0.0 // moved is what the last rotation took from d[i+1]
	for i := bottom - 1; i >= top; i-- {
		bulge, off := s*sub[i], c*sub[i]
		c, s, sub[i+1] = givens(pivot, bulge)
		lower := d[i+1] - moved
		t := (d[i]-lower)*s + 2*c*off
		moved = s * t
		d[i+1], pivot = lower+moved, c*t-off
		rotate(z.Row(i+1), z.Row(i), c, s)
	}
	d[top] -= moved
	sub[top], sub[bottom] = pivot, 0
}

// wilkinsonShift returns the eigenvalue nearer to a of the matrix of order 2 with
// a and b on its diagonal, and the root of square off it.
func wilkinsonShift(a, b, square float64) float64 {
	half := (b - a) / 2
	return a - square/(half+math.Copysign(math.Sqrt(half*half+square), half))
}

// rationalQL is implicitQL without vectors. It works on the squares of sub and
// of the rotations, and so takes no roots (Pal, Walker and Kahan).
func rationalQL(e *dense.Engine, d, sub []float64) error {
	for i := range len(d) - 1 {
		sub[i] *= sub[i]
	}
	sweeps := sweepsPerValue * len(d)
	for top := 0; top < len(d); {
		bottom := top
		for bottom+1 < len(d) && sub[bottom] > dense.Roundoff*dense.Roundoff*math.Abs(d[bottom]*d[bottom+1])+negligible*negligible {
			bottom++
		}
		if bottom == top {
			top++
			continue
		}
		if sweeps--; sweeps < 0 {
			return ErrNoConvergence
		}
		if bottom-top > longSweep && e.Err() != nil {
			return e.Err()
		}
		rationalSweep(d[top:bottom+1], sub[top:bottom+1])
	}
	return nil
}

func rationalSweep(d, squares []float64) {
	bottom, shift := len(d)-1, wilkinsonShift(d[0], d[1], squares[0])
	c, s, gamma := 1.0, 0.0, d[bottom]-shift
	pivot := gamma * gamma
	for i := bottom - 1; i >= 0; i-- {
		r, oldC, oldGamma := pivot+squares[i], c, gamma
		squares[i+1] = s * r
		c, s = pivot/r, squares[i]/r
		gamma = c*(d[i]-shift) - s*oldGamma
		d[i+1] = oldGamma + (d[i] - gamma)
		if pivot >= tinySquare {
			pivot = gamma * gamma * (r / pivot) // not /c: this division need not wait for that
		} else {
			pivot = oldC * squares[i]
		}
	}
	d[0], squares[0] = gamma+shift, s*pivot
}

// givens returns the rotation with cx + sy = r and cy − sx = 0. The squares of x
// and y must not overflow.
func givens(x, y float64) (c, s, r float64) {
	const lift = 0x1p+600
	square := x*x + y*y
	switch {
	case square >= tinySquare:
		r = math.Sqrt(square)
		return x / r, y / r, r
	case y == 0:
		return 1, 0, x
	}
	c, s, r = givens(lift*x, lift*y)
	return c, s, r / lift
}

// sortRows sorts a few values, and the rows of z with them.
func sortRows(values []float64, z dense.Matrix) {
	for i := range values {
		least := i
		for j := i + 1; j < len(values); j++ {
			if values[j] < values[least] {
				least = j
			}
		}
		if least != i {
			values[i], values[least] = values[least], values[i]
			x, y := z.Row(i), z.Row(least)
			for j := range x {
				x[j], y[j] = y[j], x[j]
			}
		}
	}
}
