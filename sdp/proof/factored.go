package proof

import (
	"math"
	"math/big"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/sdp"
)

// A flat problem has one number for each position of the diagonal, and then one for each other
// position that the data touch. It stands for a problem whose blocks are too large to write out.
type flat struct {
	*data
	cone cone.Cone
	// The first row of each block, and the row and column of each position, are counted through the cone.
	first []int
	ends  [][]int32
}

// newFlat is [newData] for PSD and nonnegative blocks of any size.
func newFlat(p *sdp.Problem, scale *number, next func(near float64) *number) (*flat, error) {
	f, positions := &flat{cone: p.Cone}, map[[2]int32]int{}
	for _, b := range p.Cone {
		f.first = append(f.first, len(f.ends))
		for range b.Order {
			f.ends = append(f.ends, []int32{int32(len(f.ends)), int32(len(f.ends))})
		}
	}
	flatten := func(a sdp.Matrix) sdp.Matrix {
		a = slices.Clone(a)
		for t, e := range a {
			i, j := int32(f.first[e.Block]+max(e.Row, e.Col)), int32(f.first[e.Block]+min(e.Row, e.Col))
			at, known := positions[[2]int32{i, j}]
			if i == j {
				at = int(i)
			} else if !known {
				at, f.ends = len(f.ends), append(f.ends, []int32{i, j})
				positions[[2]int32{i, j}] = at
			}
			a[t] = sdp.Entry{Row: at, Col: at, Value: e.Value}
		}
		return a
	}
	q := &sdp.Problem{C: flatten(p.C), B: p.B}
	for _, a := range p.A {
		q.A = append(q.A, flatten(a))
	}
	q.Cone = cone.Cone{{Kind: cone.Nonnegative, Order: len(f.ends)}}
	var err error
	f.data, err = newData(q, scale, next)
	return f, err
}

// lower returns bᵀy, rounded down, if it can prove that C − Aᵀy is positive definite, and otherwise nil.
// The factor has room for the flat pattern.
//
// Let A be the matrix in float64, with a share θ of its diagonal D taken off. If Cholesky's method runs
// to its end, A + Δ = LLᵀ with |Δᵢⱼ| ≤ γ√(DᵢDⱼ) on the pattern of L and Lᵀ, and zero off it (Higham,
// "Accuracy and Stability of Numerical Algorithms", theorem 10.5; Rump, "Verification of positive
// definiteness"). The roundings of the entries obey the same bound. The norm of that pattern is at
// most its order, and at most the root of its number of entries. So θ = γ·norm makes up for Δ.
func (c *checker) lower(f *flat, dual *side, factor *sparse.Cholesky, minusY vector) *big.Float {
	if !minusY.finite() {
		return nil
	}
	n := 1
	for _, b := range f.cone {
		if b.Kind == cone.PSD {
			n = max(n, b.Order)
		}
	}
	theta := above(gamma(n+8)*min(float64(n), math.Sqrt(2*float64(factor.Nonzeros()))) + 4*roundoff)
	clear(factor.Values)
	touched := make([]bool, f.cone.Order())
	for t := len(f.ends) - 1; t >= 0; t-- { // the diagonal comes last
		i, j := int(f.ends[t][0]), int(f.ends[t][1])
		exact := dual.entry(t).value(minusY)
		v, _ := exact.Float64()
		switch {
		case exact.Sign() == 0 && i == j && !touched[i]: // a row that is zero
			v = 1
		case i != j:
			touched[i], touched[j] = touched[i] || exact.Sign() != 0, touched[j] || exact.Sign() != 0
		case v < 0x1p-200 || v > 0x1p200: // in this range, θ covers underflow too
			return nil
		default:
			v *= 1 - theta
		}
		factor.Values[factor.Position(i, j)] = v
	}
	if !(theta < 0x1p-10) || factor.Factor(c.engine) != nil {
		return nil
	}
	bound := upward(64).Quo(dual.objective.value(minusY), f.scale.exact)
	return bound.Neg(bound)
}

// sample returns, exactly, the X whose block k is RRᵀ, or for a nonnegative one diag(max(0, R)), where
// row returns a row of R. Each entry off the diagonal is doubled, so that it stands for two in a form.
func (f *flat) sample(row func(k, i int) []float64) vector {
	x := newWideVector(len(f.ends))
	var a, b big.Float
	product := exactly()
	for t, ends := range f.ends {
		k, starts := slices.BinarySearch(f.first, int(ends[0]))
		if !starts {
			k--
		}
		u, v, sum := row(k, int(ends[0])-f.first[k]), row(k, int(ends[1])-f.first[k]), exactly()
		if f.cone[k].Kind == cone.Nonnegative {
			u, v = []float64{max(0, u[0])}, []float64{1}
		}
		for j := range u {
			sum.Add(sum, product.Mul(a.SetFloat64(u[j]), b.SetFloat64(v[j])))
		}
		if ends[0] != ends[1] {
			sum.SetMantExp(sum, 1)
		}
		x.set(t, sum)
	}
	return x
}

// rest returns the side of a diagonal Z for which share·X + Z is feasible. Its objective is that of
// the sum, which lies in the cone if Z does. X is a result of [flat.sample], and the share is positive.
func (f *flat) rest(x vector, share float64) *side {
	order := f.cone.Order()
	split := func(a []entry) (diagonal []entry, product *big.Float) {
		whole := form{constant: zero}
		for _, e := range a {
			if whole.terms = append(whole.terms, e.term); e.at < order {
				diagonal = append(diagonal, e)
			}
		}
		return diagonal, exactly().Mul(whole.value(x), big.NewFloat(share))
	}
	c, cost := split(f.c)
	d := &data{scale: f.scale, blocks: f.blocks[:order], size: order, c: c}
	for i, a := range f.a {
		diagonal, product := split(a)
		d.a, d.b = append(d.a, diagonal), append(d.b, newNumber(product.Sub(f.b[i].exact, product)))
	}
	s := d.primal(false)
	s.objective.constant = newNumber(cost)
	return s
}
