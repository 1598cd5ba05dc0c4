package wide

import (
	"errors"
	"math/big"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// ErrNotDefinite is the error of [Cholesky].
var ErrNotDefinite = errors.New("the matrix is not positive definite")

func (a Matrix) of(op dense.Op, i, j int) *big.Float {
	if op == dense.Transposed {
		return a.at(j, i)
	}
	return a.at(i, j)
}

// Gemm sets c to α·op(a)·op(b) + βc.
func Gemm(e *dense.Engine, opA, opB dense.Op, alpha float64, a, b Matrix, beta float64, c Matrix) {
	inner := a.Cols
	if opA == dense.Transposed {
		inner = a.Rows
	}
	c.Scale(beta)
	t, sum, next := new(big.Float).SetPrec(uint(c.precision)), new(big.Float).SetPrec(uint(c.precision)), new(big.Float).SetPrec(uint(c.precision))
	factor := big.NewFloat(alpha)
	for i := 0; i < c.Rows && e.Err() == nil; i++ {
		for j := range c.Cols {
			sum.SetInt64(0)
			for k := range inner {
				if x, y := a.of(opA, i, k), b.of(opB, k, j); x.Sign() != 0 && y.Sign() != 0 {
					sum, next = next.Add(sum, t.Mul(x, y)), sum
				}
			}
			c.at(i, j).Set(next.Add(c.at(i, j), t.Mul(factor, sum)))
		}
	}
}

// Syrk sets the lower triangle of c to that of aaᵀ.
func Syrk(e *dense.Engine, a, c Matrix) {
	for i := range c.Rows {
		Gemm(e, dense.Plain, dense.Transposed, 1, a.Row(i), a.View(0, 0, i+1, a.Cols), 0, c.View(i, 0, 1, i+1))
	}
}

// Cholesky overwrites a, of which it reads the lower triangle, with the L of a = LLᵀ.
func Cholesky(e *dense.Engine, a Matrix) error {
	for j := range a.Rows {
		column := a.View(j, j, a.Rows-j, 1)
		Gemm(e, dense.Plain, dense.Transposed, -1, a.View(j, 0, a.Rows-j, j), a.View(j, 0, 1, j), 1, column)
		if a.at(j, j).Sign() <= 0 {
			return ErrNotDefinite
		}
		root := new(big.Float).Sqrt(a.at(j, j))
		column.each(column, func(x, _ *big.Float) { x.Quo(x, root) })
		a.View(0, j, j, 1).Scale(0)
	}
	return e.Err()
}

// Trsm sets b to op(l)⁻¹b, for a lower triangular l.
func Trsm(e *dense.Engine, op dense.Op, l, b Matrix) {
	for step := range l.Rows {
		i := step
		if op == dense.Plain {
			Gemm(e, op, dense.Plain, -1, l.View(i, 0, 1, i), b.View(0, 0, i, b.Cols), 1, b.Row(i))
		} else {
			i = l.Rows - 1 - step
			Gemm(e, op, dense.Plain, -1, l.View(i+1, i, step, 1), b.View(i+1, 0, step, b.Cols), 1, b.Row(i))
		}
		b.Row(i).each(b.Row(i), func(x, _ *big.Float) { x.Quo(x, l.at(i, i)) })
	}
}
