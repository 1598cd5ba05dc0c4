package formula

import (
	"errors"
	"math"
)

// A matrix that is not symmetric, such as XS, may have no well-conditioned basis
// of eigenvectors. Its functions are recorded as iterations in sums, products
// and inverses, run until the value and its first two derivatives have converged
// to rounding (Higham, Functions of Matrices, chapters 6, 10 and 11).

const (
	// maxRounds bounds an iteration that gains a factor of two each round.
	maxRounds = 64
	// settled is the relative change from which Newton's iteration needs
	// finalRounds more: one for the value, and one for each derivative.
	settled     = 1e-5
	finalRounds = 3
	// nearby is the norm within which the two series below, of seriesLength
	// terms, are exact to rounding together with two derivatives.
	nearby       = 0.25
	seriesLength = 14
)

var errTooLarge = errors.New("the argument is too large")

// general runs the iteration of Denman and Beavers, in which y → a^½ and z → a^-½.
func (squareRoot) general(r *recorder, a slot) (slot, error) {
	size := r.value(a).norm() / math.Sqrt(float64(r.n))
	y, z := r.multiple(1/size, a), r.constant(r.scalar(1))
	for round, left := 0, finalRounds; round < maxRounds; round++ {
		inverseY, errY := r.inverse(y)
		inverseZ, errZ := r.inverse(z)
		if errY != nil || errZ != nil {
			break
		}
		if r.distance(y, inverseZ) <= settled*r.value(y).norm() && r.distance(z, inverseY) <= settled*r.value(z).norm() {
			left--
		}
		y, z = r.combination(0.5, y, 0.5, inverseZ), r.combination(0.5, z, 0.5, inverseY)
		if left < 0 {
			return r.multiple(math.Sqrt(size), y), nil
		}
	}
	return 0, errBranch
}

// general sums the Taylor series at a/2ᵏ, and squares k times.
func (exponential) general(r *recorder, a slot) (slot, error) {
	halvings := max(0, math.Ceil(math.Log2(r.value(a).norm()/nearby)))
	if !(halvings <= maxRounds) {
		return 0, errTooLarge
	}
	a = r.multiple(math.Exp2(-halvings), a)
	one := r.constant(r.scalar(1))
	v := one
	for k := seriesLength; k > 0; k-- {
		v = r.combination(1, one, 1/float64(k), r.times(a, v))
	}
	for range int(halvings) {
		v = r.times(v, v)
	}
	return v, nil
}

// general takes k square roots to bring a near I, where log a = 2 artanh z with
// z = (a − I)(a + I)⁻¹, and multiplies by 2ᵏ.
func (logarithm) general(r *recorder, a slot) (slot, error) {
	one := r.constant(r.scalar(1))
	roots := 0
	for ; r.distance(a, one) > nearby; roots++ {
		if roots == maxRounds {
			return 0, errBranch
		}
		var err error
		if a, err = (squareRoot{}).general(r, a); err != nil {
			return 0, err
		}
	}
	inverse, err := r.inverse(r.combination(1, a, 1, one))
	if err != nil {
		return 0, err
	}
	z := r.times(r.combination(1, a, -1, one), inverse)
	square, v := r.times(z, z), r.constant(r.scalar(0))
	for k := seriesLength - 1; k >= 0; k-- {
		v = r.combination(1/float64(2*k+1), one, 1, r.times(square, v))
	}
	return r.multiple(math.Ldexp(2, roots), r.times(z, v)), nil
}

// general takes exp(p log a).
func (p power) general(r *recorder, a slot) (slot, error) {
	log, err := logarithm{}.general(r, a)
	if err != nil {
		return 0, err
	}
	return exponential{}.general(r, r.multiple(float64(p), log))
}

// distance returns the Frobenius distance between the values of a and b.
func (r *recorder) distance(a, b slot) float64 {
	var difference matrix
	defer r.recycle(&difference)
	r.add(&difference, 1, r.value(a))
	r.add(&difference, -1, r.value(b))
	return difference.norm()
}
