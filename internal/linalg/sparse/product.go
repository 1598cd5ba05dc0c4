package sparse

import (
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A Product is the factorisation of A + Σ wvvᵀ, for a few long v and a sparse A with the
// factor F, as
//
//	F·L₁⋯Lₖ·D·Lₖᵀ⋯L₁ᵀ·Fᵀ.
//
// Each L has ones on its diagonal and pᵢβⱼ below, so it takes two vectors. Unlike the
// formula of Sherman, Morrison and Woodbury this stays accurate where A is nearly singular:
// see Goldfarb and Scheinberg, "A product-form Cholesky factorization method for handling
// dense columns in interior point methods for linear programming".
type Product struct {
	factor *Cholesky
	d      []float64
	terms  []productTerm
}

type productTerm struct{ p, beta []float64 }

// Reset makes q stand for the matrix that c has just factored.
func (q *Product) Reset(c *Cholesky) {
	q.factor, q.terms, q.d = c, q.terms[:0], q.d[:0]
	q.d = append(q.d, c.pivots.Sign...)
	for len(q.d) < len(c.order) {
		q.d = append(q.d, 1)
	}
}

// Add adds wvvᵀ to the matrix, where v has the values at index. The pivots must keep their
// signs, and it is most accurate to add the terms with w < 0 last.
func (q *Product) Add(e *dense.Engine, w float64, index []int32, values []float64) {
	n, count := len(q.d), len(q.terms)
	if q.terms = slices.Grow(q.terms, 1); q.terms[:count+1][count].p == nil {
		q.terms[:count+1][count] = productTerm{make([]float64, n), make([]float64, n)}
	}
	term := q.terms[:count+1][count]
	clear(term.p)
	for k, i := range index {
		term.p[i] = values[k]
	}
	q.forward(e, term.p)
	// Pivot j grows by the factor tⱼ/tⱼ₋₁, where tⱼ = 1/w + Σ pᵢ²/dᵢ up to j. If rounding
	// would have t cross zero, w shrinks until t stays as far from zero as it went beyond.
	sum, worst := 0.0, 0.0
	for j, p := range term.p {
		term.beta[j] = p / q.d[j]
		if sum += p * term.beta[j]; w*sum < w*worst {
			worst = sum
		}
	}
	first := math.Copysign(max(math.Abs(1/w+worst), 4*dense.Epsilon/math.Abs(w)), w) - worst
	t := first
	sum = 0
	for j, p := range term.p {
		sum += p * term.beta[j]
		next := first + sum
		inverse := 1 / next
		term.beta[j], q.d[j], t = term.beta[j]*inverse, q.d[j]*(next/t), next
	}
	q.terms = q.terms[:count+1]
}

// forward sets x = Lₖ⁻¹⋯L₁⁻¹F⁻¹x.
func (q *Product) forward(e *dense.Engine, x []float64) {
	q.factor.SolveFactor(e, dense.Plain, x)
	terms := q.terms
	for ; len(terms) >= 2; terms = terms[2:] { // two recurrences hide each other's latency
		p, beta, p2, beta2 := terms[0].p[:len(x)], terms[0].beta[:len(x)], terms[1].p[:len(x)], terms[1].beta[:len(x)]
		var sum, sum2 float64
		for j, v := range x {
			v -= p[j] * sum
			sum += beta[j] * v
			v -= p2[j] * sum2
			sum2 += beta2[j] * v
			x[j] = v
		}
	}
	for _, term := range terms {
		sum, p, beta := 0.0, term.p[:len(x)], term.beta[:len(x)]
		for j, v := range x {
			v -= p[j] * sum
			x[j], sum = v, sum+beta[j]*v
		}
	}
}

// Solve sets x to the inverse of the matrix times x.
func (q *Product) Solve(e *dense.Engine, x []float64) {
	if len(q.terms) == 0 {
		q.factor.Solve(e, x)
		return
	}
	q.forward(e, x)
	for j, d := range q.d {
		x[j] /= d
	}
	k := len(q.terms) - 1
	for ; k >= 1; k -= 2 {
		p, beta, p2, beta2 := q.terms[k].p[:len(x)], q.terms[k].beta[:len(x)], q.terms[k-1].p[:len(x)], q.terms[k-1].beta[:len(x)]
		var sum, sum2 float64
		for j := len(x) - 1; j >= 0; j-- {
			v := x[j] - beta[j]*sum
			sum += p[j] * v
			v -= beta2[j] * sum2
			sum2 += p2[j] * v
			x[j] = v
		}
	}
	if k == 0 {
		sum, p, beta := 0.0, q.terms[0].p[:len(x)], q.terms[0].beta[:len(x)]
		for j := len(x) - 1; j >= 0; j-- {
			v := x[j] - beta[j]*sum
			x[j], sum = v, sum+p[j]*v
		}
	}
	q.factor.SolveFactor(e, dense.Transposed, x)
}

// Pivot returns the diagonal entry of variable i in the Cholesky factor of a definite matrix.
func (q *Product) Pivot(i int) float64 {
	return q.factor.Values[q.factor.Position(i, i)] * math.Sqrt(q.d[q.factor.rank[i]])
}
