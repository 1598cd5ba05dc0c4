package theory

import (
	"math"
	"math/rand/v2"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// A frame gives orthonormal coordinates to the symmetric matrices of order n.
// They are those of [cone.Svec], but a split frame puts the diagonal first.
//
// At a diagonal pair, a map that commutes with changes of sign in rows and
// columns, as every formula does, has derivatives that multiply each entry off
// the diagonal by a weight, and mix the diagonal among itself. In a split frame
// their tables take n² numbers, where they would take n⁴/4.
type frame struct {
	n     int
	split bool
}

func (f frame) dimension() int { return f.n * (f.n + 1) / 2 }

// index returns the coordinate of entry (i, j), for i ≤ j.
func (f frame) index(i, j int) int {
	svec := i*f.n - i*(i-1)/2 + j - i
	switch {
	case !f.split:
		return svec
	case i == j:
		return i
	}
	return f.n + svec - i - 1
}

func (f frame) vector(a algebra.Matrix) []float64 {
	v := make([]float64, f.dimension())
	for i := range f.n {
		v[f.index(i, i)] = a.At(i, i)
		for j := i + 1; j < f.n; j++ {
			v[f.index(i, j)] = math.Sqrt2 * a.At(i, j)
		}
	}
	return v
}

func (f frame) matrix(v []float64) algebra.Matrix {
	return algebra.Generate(f.n, func(i, j int) float64 {
		if i == j {
			return v[f.index(i, i)]
		}
		return v[f.index(min(i, j), max(i, j))] / math.Sqrt2
	})
}

// A table is the matrix of an operator in a frame, as a list of diagonal blocks:
// one, or in a split frame one for the diagonal and one for the rest.
type table []algebra.Matrix

// tabulate returns the table of op, or nil if the frame is split and op is not.
func (f frame) tabulate(op cone.Operator, budget *dense.Budget) table {
	if !f.split {
		return table{algebra.From(cone.Matrix(op)).On(budget)}
	}
	apply := func(v []float64) []float64 { return f.vector(algebra.From(op.Apply(f.matrix(v).Sym()))) }
	rng := rand.New(rand.NewPCG(1, 1))
	ones, probe := make([]float64, f.dimension()), make([]float64, f.dimension())
	for k := range ones {
		ones[k], probe[k] = 1, 0.5+rng.Float64()
	}
	weights, image := apply(ones), apply(probe)
	t := table{algebra.Diagonal(weights[:f.n]), algebra.Diagonal(weights[f.n:])}
	if f.predicts(t, probe, image) {
		return t
	}
	columns := make([][]float64, f.n)
	for j := range columns {
		unit := make([]float64, f.dimension())
		unit[j] = 1
		columns[j] = append([]float64(nil), apply(unit)[:f.n]...)
	}
	if t[0] = algebra.Generate(f.n, func(i, j int) float64 { return columns[j][i] }).On(budget); f.predicts(t, probe, image) {
		return t
	}
	return nil
}

// predicts reports whether a split table takes v to image. Entries differ vastly
// in size, so each is judged beside its own row and column.
func (f frame) predicts(t table, v, image []float64) bool {
	const agreement = 1e-7
	want := t.mulVec(v)
	for i := range f.n {
		for j := i; j < f.n; j++ {
			k := f.index(i, j)
			if size := math.Abs(want[k]) + math.Sqrt(math.Abs(t[0].At(i, i)*t[0].At(j, j))); !(math.Abs(want[k]-image[k]) <= agreement*size) {
				return false
			}
		}
	}
	return true
}

func (t table) mulVec(v []float64) []float64 {
	image := make([]float64, 0, len(v))
	for _, block := range t {
		image = append(image, block.MulVec(v[len(image):][:block.Order()])...)
	}
	return image
}

func (t table) mul(u table) table {
	product := make(table, len(t))
	for k := range t {
		product[k] = t[k].Mul(u[k])
	}
	return product
}

func (t table) transposed() table {
	u := make(table, len(t))
	for k := range t {
		u[k] = t[k].T()
	}
	return u
}
