package proof

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// data is a problem with C, A and b multiplied by one positive scale, which makes each number a
// binary fraction. That changes neither the feasible X nor the feasible y.
type data struct {
	scale  *number
	blocks []block // each entry of a nonnegative block is a block of order 1
	size   int     // of the blocks' storage
	c      []entry
	a      [][]entry
	b      []*number
	place  combiner
}

// A block is a symmetric matrix, whose lower triangle lies row by row in a square of a vector.
type block struct{ offset, order int }

func (b block) at(i, j int) int { return b.offset + max(i, j)*b.order + min(i, j) }

// An entry is a nonzero of a matrix, at its place in the blocks' storage.
type entry struct {
	term
	mirrored bool // it is off the diagonal
}

func (d *data) combiner() combiner {
	if d.place == nil {
		d.place = make(combiner, max(d.size, len(d.a)))
	}
	return d.place
}

// newData lays out the valid problem p. Its numbers are those that next returns, in the order
// of C, the Aᵢ and b.
func newData(p *sdp.Problem, scale *number, next func(near float64) *number) (*data, error) {
	d := &data{scale: scale}
	first := make([]int, len(p.Cone))
	for k, b := range p.Cone {
		first[k] = d.size
		switch b.Kind {
		case cone.PSD:
			d.blocks = append(d.blocks, block{d.size, b.Order})
		case cone.Nonnegative:
			for i := range b.Order {
				d.blocks = append(d.blocks, block{d.size + i, 1})
			}
		default:
			return nil, fmt.Errorf("block %d is neither semidefinite nor nonnegative, and the proof knows no other", k)
		}
		d.size += b.Len()
	}
	entries := func(a sdp.Matrix) []entry {
		list := make([]entry, 0, len(a))
		for _, e := range a {
			if v := next(e.Value); v.exact.Sign() != 0 {
				at := first[e.Block] + p.Cone[e.Block].Index(max(e.Row, e.Col), min(e.Row, e.Col))
				list = append(list, entry{term{at, v}, e.Row != e.Col})
			}
		}
		return list
	}
	d.c = entries(p.C)
	for _, a := range p.A {
		d.a = append(d.a, entries(a))
	}
	for _, b := range p.B {
		d.b = append(d.b, next(b))
	}
	return d, nil
}

// floatNumbers returns the next of [newData] for a problem whose float64 are exact.
func floatNumbers() func(float64) *number {
	last := zero
	return func(v float64) *number {
		if v != last.near {
			last = &number{big.NewFloat(v), v}
		}
		return last
	}
}

// maxScaleBits keeps a problem with a host of different denominators from exhausting the memory.
const maxScaleBits = 1 << 17

// rationalNumbers returns the arguments of [newData] for p. The scale is the least common
// denominator, times a power of two that brings it into [1, 2).
func rationalNumbers(p *sdp.RationalProblem) (shape *sdp.Problem, scale *number, next func(float64) *number, err error) {
	var values []*big.Rat
	pattern := func(a sdp.RationalMatrix) sdp.Matrix {
		positions := make(sdp.Matrix, len(a))
		for t, e := range a {
			positions[t], values = sdp.Entry{Block: e.Block, Row: e.Row, Col: e.Col}, append(values, e.Value)
		}
		return positions
	}
	shape = &sdp.Problem{Cone: p.Cone, C: pattern(p.C), B: make([]float64, len(p.B))}
	for _, a := range p.A {
		shape.A = append(shape.A, pattern(a))
	}
	if values = append(values, p.B...); slices.Contains(values, nil) {
		return nil, nil, nil, errors.New("a number of the problem is nil")
	}
	common := commonDenominator(values)
	if common == nil {
		return nil, nil, nil, fmt.Errorf("the common denominator of the problem's numbers has more than %d bits", maxScaleBits)
	}
	scaled := func(v *big.Rat) *number { return newNumber(shifted(cleared(v, common), 1-common.BitLen())) }
	previous, last := new(big.Rat), zero
	return shape, scaled(big.NewRat(1, 1)), func(float64) *number {
		v := values[0]
		if values = values[1:]; v.Num().Cmp(previous.Num()) != 0 || v.Denom().Cmp(previous.Denom()) != 0 {
			previous, last = v, scaled(v)
		}
		return last
	}, nil
}

// commonDenominator returns that of the values, or nil if it is too large.
func commonDenominator(values []*big.Rat) *big.Int {
	common := big.NewInt(1)
	var quotient, rest big.Int
	for _, v := range values {
		if v.IsInt() {
			continue
		}
		if quotient.QuoRem(common, v.Denom(), &rest); rest.Sign() != 0 {
			common.Mul(common, quotient.Quo(v.Denom(), rest.GCD(nil, nil, common, v.Denom())))
		}
		if common.BitLen() > maxScaleBits {
			return nil
		}
	}
	return common
}

// cleared returns v·common, for a multiple of v's denominator.
func cleared(v *big.Rat, common *big.Int) *big.Float {
	whole := new(big.Int).Quo(common, v.Denom())
	return new(big.Float).SetInt(whole.Mul(whole, v.Num())) // takes as many bits as it needs
}
