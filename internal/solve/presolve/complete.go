package presolve

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// singular is the relative shift under which a semidefinite matrix factors.
const singular = 0x1p-46

// shortfalls returns, for each marked row of x, an amount to add to its diagonal
// entry, such that x is then in the cone with room to spare. The other rows must be
// there already. If no amount will do, it clears what joins the marked rows to the
// others, and reports false.
func shortfalls(e *dense.Engine, x *cone.Element, rows numbering, marked []bool) ([]float64, bool) {
	amounts, exact := make([]float64, len(marked)), true
	for k, b := range x.Cone() {
		var face []int
		for i, m := range marked[rows[k]:rows[k+1]] {
			if m {
				face = append(face, i)
			}
		}
		if len(face) == 0 {
			continue
		}
		// Dominance of the diagonal makes the Schur complement definite. Twice that
		// covers its rounding, and 1 more lets the next face lean on this one.
		set := func(i int, diagonal, others float64) {
			amounts[rows[k]+i] = max(0, 2*others-diagonal+math.Abs(diagonal)/8+1)
		}
		if b.Kind == cone.Nonnegative {
			for _, i := range face {
				set(i, x.At(k, i, i), 0)
			}
			continue
		}
		a := dense.Square(b.Order, x.Raw(k))
		product, ok := coupling(e, a, face, marked[rows[k]:rows[k+1]])
		exact = exact && ok
		for r, i := range face {
			others := product.At(r, r)
			for c, j := range face {
				if c != r {
					others += math.Abs(a.At(i, j) - product.At(r, c))
				}
			}
			set(i, a.At(i, i), others)
		}
	}
	return amounts, exact
}

// coupling returns A₂₁A₁₁⁻¹A₁₂, where 2 stands for the rows in face and 1 for the
// rest. It clears the entries of A₂₁ that make this infinite, and reports whether
// there were none.
func coupling(e *dense.Engine, a dense.Matrix, face []int, marked []bool) (dense.Matrix, bool) {
	exact := true
	sever := func(j int) {
		for _, i := range face {
			exact = exact && math.Abs(a.At(i, j)) <= exactSlack
			a.Set(i, j, 0)
			a.Set(j, i, 0)
		}
	}
	var rest []int
	for j, m := range marked {
		switch {
		case m:
		case a.At(j, j) > 0:
			rest = append(rest, j)
		default:
			sever(j)
		}
	}
	product := dense.New(len(face), len(face))
	if len(rest) == 0 {
		return product, exact
	}
	l, b := submatrix(a, rest, rest), submatrix(a, face, rest)
	for i := range rest {
		l.Set(i, i, l.At(i, i)*(1+singular))
	}
	if e.Cholesky(l) != nil {
		for _, j := range rest {
			sever(j)
		}
		return product, exact
	}
	e.Trsm(dense.Right, dense.Transposed, l, b)
	e.Syrk(dense.Plain, 1, b, 0, product)
	e.MirrorLower(product)
	return product, exact
}

func submatrix(a dense.Matrix, rows, cols []int) dense.Matrix {
	sub := dense.New(len(rows), len(cols))
	for r, i := range rows {
		from, to := a.Row(i), sub.Row(r)
		for c, j := range cols {
			to[c] = from[j]
		}
	}
	return sub
}
