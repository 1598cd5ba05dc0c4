package sdp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/eigen"
)

// A FactoredPoint is a [Point] in a form that fits where its blocks, written out, would not.
type FactoredPoint struct {
	// R is nil, or has an element for each block. Where that is not nil the block is PSD,
	// and its part of X is RRᵀ.
	R []*mat.Dense
	// X holds the blocks that have no factor.
	X Matrix
	Y []float64
	S Matrix
}

// Factor returns the R of block k, or nil if it has none.
func (f FactoredPoint) Factor(k int) *mat.Dense {
	if f.R == nil {
		return nil
	}
	return f.R[k]
}

// Dense returns the point written out in the cone c, for which it must be valid.
func (f FactoredPoint) Dense(c cone.Cone) Point {
	p := Point{X: c.Zero(), Y: slices.Clone(f.Y), S: c.Zero()}
	f.X.AddTo(p.X, 1)
	f.S.AddTo(p.S, 1)
	e := dense.Borrow()
	defer e.Release()
	for k, r := range f.R {
		if r != nil {
			x := dense.Square(c[k].Order, p.X.Raw(k))
			e.Syrk(dense.Plain, 1, dense.Matrix(r.RawMatrix()), 0, x)
			e.MirrorLower(x)
		}
	}
	return p
}

// Factored returns the point with a factor for each PSD block of X. That is Cholesky's where the block
// is definite. Otherwise it leaves out the eigenvalues that are not positive.
func (p Point) Factored() FactoredPoint {
	c := p.X.Cone()
	f := FactoredPoint{R: make([]*mat.Dense, len(c)), Y: slices.Clone(p.Y)}
	e := dense.Borrow()
	defer e.Release()
	for k, b := range c {
		if f.S = f.S.withBlock(p.S, k); b.Kind == cone.PSD {
			f.R[k] = root(e, dense.Square(b.Order, p.X.Raw(k)))
		}
		if f.R[k] == nil {
			f.X = f.X.withBlock(p.X, k)
		}
	}
	return f
}

// withBlock appends the nonzeros of block k of x.
func (a Matrix) withBlock(x *cone.Element, k int) Matrix {
	b := x.Cone()[k]
	for i := range b.Order {
		row, first := x.Row(k, i)
		for j := first; j <= i; j++ {
			if v := row[j-first]; v != 0 && (b.Kind != cone.Hermitian || b.States(i, j)) {
				a = append(a, Entry{k, i, j, v})
			}
		}
	}
	return a
}

// root returns an R with RRᵀ = x, or nil if x has no positive eigenvalue.
func root(e *dense.Engine, x dense.Matrix) *mat.Dense {
	n := x.Rows
	a, values := dense.New(n, n), make([]float64, n)
	if e.Copy(a, x); e.Cholesky(a) == nil {
		for i := range n {
			clear(a.Row(i)[i+1:])
		}
		return a.Dense()
	}
	if e.Copy(a, x); new(eigen.Solver).Symmetric(e, a, values) != nil || !(values[n-1] > 0) {
		return nil
	}
	first := slices.IndexFunc(values, func(v float64) bool { return v > dense.Roundoff*values[n-1] })
	for i := first; i < n; i++ {
		dense.Scale(math.Sqrt(values[i]), a.Row(i))
	}
	return mat.DenseCopyOf(a.View(first, 0, n-first, n).Dense().T())
}

// ValidateFactored is [Problem.ValidatePoint] for a factored point.
func (p *Problem) ValidateFactored(f FactoredPoint) error {
	if err := p.validateY(f.Y); err != nil {
		return err
	}
	if f.R != nil && len(f.R) != len(p.Cone) {
		return fmt.Errorf("R has %d elements, and the problem has %d blocks", len(f.R), len(p.Cone))
	}
	for k, r := range f.R {
		if err := validateFactor(p.Cone[k], r); err != nil {
			return fmt.Errorf("the factor of block %d %w", k, err)
		}
	}
	var scratch []position
	if err := f.X.validate(p.Cone, &scratch); err != nil {
		return fmt.Errorf("matrix X: %w", err)
	}
	if t := slices.IndexFunc(f.X, func(e Entry) bool { return f.Factor(e.Block) != nil }); t >= 0 {
		return fmt.Errorf("block %d of X has both a factor and entries", f.X[t].Block)
	}
	if err := f.S.validate(p.Cone, &scratch); err != nil {
		return fmt.Errorf("matrix S: %w", err)
	}
	return nil
}

func validateFactor(b cone.Block, r *mat.Dense) error {
	if r == nil {
		return nil
	}
	switch rows, columns := r.Dims(); {
	case b.Kind != cone.PSD:
		return fmt.Errorf("is given, and a %s block takes none", b.Kind.Name())
	case rows != b.Order || columns > rows:
		return fmt.Errorf("is %d×%d, and must have the block's %d rows, and no more columns", rows, columns, b.Order)
	}
	for i := range b.Order {
		if slices.ContainsFunc(r.RawRowView(i), notFinite) {
			return errors.New("has a number that is not finite")
		}
	}
	return nil
}
