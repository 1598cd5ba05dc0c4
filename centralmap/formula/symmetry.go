package formula

import (
	"math/rand/v2"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A symmetry says whether a part of a formula is symmetric at every pair.
//
// It is settled once, when the formula is compiled. No rules of algebra would
// find that W^½XSW^-½ is symmetric, and no tolerance could tell its rounding at
// an ill-conditioned pair from the true skew part of XS. But a formula is
// analytic, so it is symmetric everywhere if it is at generic pairs, and those
// can be well conditioned.
type symmetry int

const (
	undecided symmetry = iota // the part is defined at none of the probes
	symmetric
	unsymmetric
)

const (
	// probeSkew is the skew part, relative to the operands, that counts as
	// rounding at a probe.
	probeSkew = 1e-11
	// pairSkew is the same for an undecided part at a caller's pair, of which
	// the conditioning is unknown.
	pairSkew = 1e-6
)

// holds reports whether a part with the value v counts as symmetric.
func (s symmetry) holds(v matrix) bool {
	return s == symmetric || s == undecided && v.skew() <= pairSkew*v.norm()
}

// probes are evaluations at fixed generic pairs, in step with the compiler.
type probes []*evaluation

// newProbes returns pairs of several orders and sizes, with condition numbers
// below 4 by Gershgorin's theorem.
func newProbes() probes {
	random := rand.New(rand.NewPCG(1, 2))
	near := func(n int, size float64) matrix {
		m := dense.New(n, n)
		for i := range n {
			for j := range i + 1 {
				v := size * (2*random.Float64() - 1) * 0.6 / float64(n)
				m.Set(i, j, v)
				m.Set(j, i, v)
			}
			m.Row(i)[i] += size
		}
		return matrix{full: m}
	}
	probe := func(n int, x, s float64) *evaluation { return newEvaluation(nil, n, near(n, x), near(n, s), 0) }
	return probes{probe(3, 2, 0.5), probe(4, 0.4, 1.3), probe(5, 1.5, 1.7)}
}

func (p *probes) release() {
	for _, e := range *p {
		e.release()
	}
}

// judge evaluates the last node and returns its symmetry. It drops the probes at
// which the node is not defined.
func (p *probes) judge(nodes []node) symmetry {
	*p = slices.DeleteFunc(*p, func(e *evaluation) bool {
		undefined := e.next(nodes) != nil
		if undefined {
			e.release()
		}
		return undefined
	})
	in := nodes[len(nodes)-1].instruction
	verdict := in.inherits(nodes[in.a].symmetry, nodes[in.b].symmetry)
	if verdict == undecided && len(*p) > 0 {
		verdict = symmetric
		if slices.ContainsFunc(*p, func(e *evaluation) bool { return e.last().skew() > probeSkew*e.size(in) }) {
			verdict = unsymmetric
		}
	}
	for _, e := range *p {
		e.tidy(verdict)
	}
	return verdict
}

// inherits returns what the symmetry of the operands says of the result.
func (in instruction) inherits(a, b symmetry) symmetry {
	switch in.op {
	case opX, opS, opConstant, opTrace, opW:
		return symmetric
	case opProduct, opCholesky:
		return undecided
	case opSum:
		if a == symmetric {
			return b
		}
		if b == symmetric {
			return a
		}
	default:
		if a == symmetric {
			return symmetric
		}
	}
	return undecided
}

// size returns the scale of the rounding errors in the latest node, which is in.
func (e *evaluation) size(in instruction) float64 {
	a, b := e.value(e.slots[in.a]).norm(), e.value(e.slots[in.b]).norm()
	switch in.op {
	case opSum:
		return a + b
	case opProduct:
		return a * b
	default:
		return e.last().norm()
	}
}
