package formula

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
)

var errCorner = errors.New("the argument is singular, so the square root has no derivative")

// A function is a matrix function, by the two ways to record it.
type function interface {
	// diagonal records f(a) where the value of a is diagonal.
	diagonal(r *recorder, a slot) (slot, error)
	// general records f(a) without an eigendecomposition.
	general(r *recorder, a slot) (slot, error)
}

// apply records f(a).
func (r *recorder) apply(f function, a slot, symmetric bool) (slot, error) {
	if r.value(a).isDiagonal() {
		return f.diagonal(r, a)
	}
	if !symmetric {
		return f.general(r, a)
	}
	spectral, err := r.view(a).Eigen()
	if err != nil {
		return 0, err
	}
	q, lambda := fromView(spectral.Q.T()), spectral.Values
	// The sign of an eigenvalue at the level of rounding is noise, and must not
	// put an ill-conditioned positive definite matrix outside the domain of f.
	noise := dense.Epsilon * lambda[r.n-1]
	for i, v := range lambda {
		if -4*float64(r.n)*noise <= v && v <= 0 {
			lambda[i] = noise
		}
	}
	v, err := f.diagonal(r, r.toBasis(q, a, matrix{diag: lambda}))
	if err != nil {
		return 0, err
	}
	return r.fromBasis(q, v), nil
}

type squareRoot struct{}

// diagonal differentiates v² = a: with Kᵢⱼ = 1/(vᵢ + vⱼ), v′ = K∘a′ and
// v″ = K∘(a″ − 2v′²).
func (squareRoot) diagonal(r *recorder, a slot) (slot, error) {
	lambda := r.value(a).diag
	switch least := slices.Min(lambda); {
	case least < 0:
		return 0, errBranch
	case least == 0:
		r.tape.corner = errCorner
	}
	v := fromView(algebra.Map(lambda, math.Sqrt))
	k := &weighted{weight: func(i, j int) float64 { return 1 / (v.diag[i] + v.diag[j]) }}
	return r.push(step{
		value:    v,
		operands: []operand{{a, k}},
		bend: func(w *workspace, dst *matrix, _, _, dv matrix) {
			square := w.product(dv, dv)
			k.addScaled(w, dst, -2, square)
			w.recycle(&square)
		},
	}), nil
}

// An analytic is a function of a real variable, with what its divided
// differences need.
type analytic interface {
	at(x float64) float64
	// slope returns f[x,y] for x ≥ y, given fx = f(x), without cancellation.
	slope(x, fx, y float64) float64
	// reach returns the distance over which f and its derivatives change by about
	// their own size near x.
	reach(x float64) float64
	// series returns the Taylor coefficients f⁽ᵏ⁺²⁾(x)/(k+2)!, times reach(x)ᵏ.
	series(x, fx float64) [seriesTerms]float64
}

const (
	// cluster is the distance, in units of reach, below which a difference
	// quotient would lose more than 12 bits and is not used.
	cluster = 0x1p-12
	// seriesTerms makes clusterᵏ smaller than the rounding error.
	seriesTerms = 5
)

type exponential struct{}

func (exponential) at(x float64) float64  { return math.Exp(x) }
func (exponential) reach(float64) float64 { return 1 }

func (exponential) slope(x, fx, y float64) float64 {
	if x == y {
		return fx
	}
	return fx * math.Expm1(y-x) / (y - x)
}

func (exponential) series(_, fx float64) (c [seriesTerms]float64) {
	for k := range c {
		fx /= float64(k + 2)
		c[k] = fx
	}
	return c
}

func (f exponential) diagonal(r *recorder, a slot) (slot, error) { return r.divided(f, a), nil }

type logarithm struct{}

func (logarithm) at(x float64) float64    { return math.Log(x) }
func (logarithm) reach(x float64) float64 { return x }

func (logarithm) slope(x, _, y float64) float64 {
	if x == y {
		return 1 / x
	}
	return logRatio(x, y) / (y - x)
}

func (logarithm) series(x, _ float64) [seriesTerms]float64 { return binomial(-0.5/x/x, 0, 1) }

func (f logarithm) diagonal(r *recorder, a slot) (slot, error) { return r.dividedPositive(f, a) }

type power float64

func (p power) at(x float64) float64    { return math.Pow(x, float64(p)) }
func (p power) reach(x float64) float64 { return x / max(1, math.Abs(float64(p))) }

func (p power) slope(x, fx, y float64) float64 {
	if x == y {
		return float64(p) * fx / x
	}
	return fx * math.Expm1(float64(p)*logRatio(x, y)) / (y - x)
}

func (p power) series(x, fx float64) [seriesTerms]float64 {
	return binomial(float64(p*(p-1)/2)*fx/x/x, float64(p), p.reach(1))
}

func (p power) diagonal(r *recorder, a slot) (slot, error) { return r.dividedPositive(p, a) }

// logRatio returns log(y/x) for x ≥ y > 0, to a small relative error.
func logRatio(x, y float64) float64 { return -math.Log1p((x - y) / y) }

// binomial continues the Taylor series of (1 + ht)ᵖ from its coefficient of t².
// With p = 0 the recurrence is that of the logarithm.
func binomial(first, p, h float64) (c [seriesTerms]float64) {
	for k := range c {
		c[k] = first
		first *= h * (p - float64(k+2)) / float64(k+3)
	}
	return c
}

func (r *recorder) dividedPositive(f analytic, a slot) (slot, error) {
	if slices.Min(r.value(a).diag) <= 0 {
		return 0, errBranch
	}
	return r.divided(f, a), nil
}

// divided records f(a) at a = diag(λ) by the formulas of Daleckii and Krein:
//
//	f′[E]ᵢⱼ = f[λᵢ,λⱼ] Eᵢⱼ      f″[E,E]ᵢⱼ = 2 Σₖ f[λᵢ,λₖ,λⱼ] EᵢₖEₖⱼ
func (r *recorder) divided(f analytic, a slot) slot {
	lambda := r.value(a).diag
	v := fromView(algebra.Map(lambda, f.at))
	d := &differences{f: f, lambda: lambda}
	d.first.weight = func(i, j int) float64 {
		if lambda[i] < lambda[j] {
			i, j = j, i
		}
		return f.slope(lambda[i], v.diag[i], lambda[j])
	}
	d.local = sync.OnceValue(func() []expansion {
		local := make([]expansion, len(lambda))
		for i, x := range lambda {
			local[i] = expansion{f.reach(x), f.series(x, v.diag[i])}
		}
		return local
	})
	return r.push(step{value: v, operands: []operand{{a, &d.first}}, bend: d.bend})
}

// differences holds the divided differences of f on the points λ.
type differences struct {
	f      analytic
	lambda []float64
	first  weighted
	local  func() []expansion
}

// An expansion is the reach and the series of f at one point.
type expansion struct {
	reach  float64
	series [seriesTerms]float64
}

// bend adds f″[E,E] to dst. Where λᵢ and λⱼ are apart, the sum over k is entry
// (i,j) of (v′E − Ev′)/(λᵢ − λⱼ), so two products give nearly all entries. Apart
// is judged by the largest λ, whose terms would otherwise cancel.
func (d *differences) bend(w *workspace, dst *matrix, e, _, dv matrix) {
	local := d.local()
	if !e.isFull() {
		if e.isDiagonal() {
			w.addDiagonal(dst, func(i int) float64 { return 2 * local[i].series[0] * e.diag[i] * e.diag[i] })
		}
		return
	}
	commutator := w.product(dv, e)
	w.addProduct(&commutator, -1, e, dv)
	et, out := w.transpose(e), w.asFull(dst)
	apart := cluster * d.f.reach(slices.Max(d.lambda))

	weights, terms := make([]float64, w.n), make([]float64, w.n)
	weightsFor := [2]float64{math.NaN(), math.NaN()}
	sum := func(i, j int) float64 {
		if gap := d.lambda[i] - d.lambda[j]; math.Abs(gap) > apart {
			return commutator.full.At(i, j) / gap
		}
		if pair := [2]float64{min(d.lambda[i], d.lambda[j]), max(d.lambda[i], d.lambda[j])}; pair != weightsFor {
			d.seconds(weights, i, j)
			weightsFor = pair
		}
		clear(terms)
		dense.MulAdd(1, weights, e.full.Row(i), terms)
		return dense.Dot(terms, et.full.Row(j))
	}
	for i := range w.n {
		for j := range i {
			out.Row(i)[j] += 2 * sum(i, j)
			out.Row(j)[i] += 2 * sum(j, i)
		}
		out.Row(i)[i] += 2 * sum(i, i)
	}
	w.recycle(&commutator)
	w.recycle(&et)
}

// seconds sets dst[k] to f[λᵢ,λₖ,λⱼ]: a quotient over the two outer points if
// they are apart, and otherwise the series about the middle one.
func (d *differences) seconds(dst []float64, i, j int) {
	lambda, first, local := d.lambda, d.first.table(len(dst)), d.local()
	if lambda[i] > lambda[j] {
		i, j = j, i
	}
	for k := range dst {
		low, mid, high := i, k, j
		if lambda[k] < lambda[i] {
			low, mid = k, i
		} else if lambda[k] > lambda[j] {
			mid, high = j, k
		}
		at := &local[mid]
		if gap := lambda[high] - lambda[low]; gap > cluster*at.reach {
			dst[k] = (first.At(mid, high) - first.At(mid, low)) / gap
			continue
		}
		// The second difference of tᵐ⁺² on (a, 0, b) is h = aᵐ + aᵐ⁻¹b + … + bᵐ.
		a, b := (lambda[low]-lambda[mid])/at.reach, (lambda[high]-lambda[mid])/at.reach
		sum, h, bm := 0.0, 1.0, 1.0
		for _, c := range at.series {
			sum += c * h
			bm *= b
			h = a*h + bm
		}
		dst[k] = sum
	}
}
