package sdpa

import (
	"io"
	"math/big"
	"slices"

	"github.com/conepath/conepath/internal/problem/scan"
	"github.com/conepath/conepath/sdp"
)

// ReadExact is [Read], and also returns a function that gives the problem with the
// decimals of the file, in place of their nearest float64. That suits
// conepath.Options.Rational. The function needs p unchanged, and does its work only when
// it is called.
//
// The function is nil if a number has more than 20,000 digits, or is less than 1e-1000
// in size and not zero.
func ReadExact(r io.Reader) (p *sdp.Problem, exact func() *sdp.RationalProblem, err error) {
	long := new(longNumbers)
	if p, err = read(r, long); err != nil || long.digits > scan.MaxDigits || long.least < scan.LeastExactPower {
		return p, nil, err
	}
	return p, func() *sdp.RationalProblem { return exactProblem(p, long) }, nil
}

// exactProblem returns p with each number as the decimal that it was read from.
func exactProblem(p *sdp.Problem, long *longNumbers) *sdp.RationalProblem {
	shortest := new(scan.Shortest).Of
	b := make([]*big.Rat, len(p.B))
	for i, v := range p.B {
		b[i] = shortest(v)
	}
	rounded := append([]sdp.Matrix{p.C}, p.A...)
	f := make([]sdp.RationalMatrix, len(rounded))
	for i, a := range rounded {
		f[i] = make(sdp.RationalMatrix, len(a))
		for t, e := range a {
			f[i][t] = sdp.RationalEntry{Block: e.Block, Row: e.Row, Col: e.Col, Value: shortest(e.Value)}
		}
	}
	underflowed := map[record]bool{}
	for at, text := range long.all {
		v, _ := new(big.Rat).SetString(text)
		if at.matrix == vector {
			b[at.row] = v
			continue
		}
		if at.matrix == 0 {
			v.Neg(v)
		}
		e := at.entry()
		if t, found := slices.BinarySearchFunc(rounded[at.matrix], e, byPosition); found {
			f[at.matrix][t].Value = v
		} else if !underflowed[at] {
			underflowed[at] = true
			f[at.matrix] = append(f[at.matrix], sdp.RationalEntry{Block: e.Block, Row: e.Row, Col: e.Col, Value: v})
		}
	}
	return &sdp.RationalProblem{Cone: p.Cone, C: f[0], A: f[1:], B: b}
}
