package sdp

import (
	"math"
	"math/big"

	"github.com/conepath/conepath/cone"
)

// A RationalProblem is a [Problem] with exact numbers, such as the decimals of a file.
type RationalProblem struct {
	Cone cone.Cone
	C    RationalMatrix
	A    []RationalMatrix
	B    []*big.Rat
}

// A RationalMatrix is a [Matrix] with exact numbers.
type RationalMatrix []RationalEntry

// A RationalEntry is an [Entry] with an exact number.
type RationalEntry struct {
	Block, Row, Col int
	Value           *big.Rat
}

// Rational returns the valid problem p with each float64 as the binary fraction that it is.
func (p *Problem) Rational() *RationalProblem {
	matrix := func(a Matrix) RationalMatrix {
		exact := make(RationalMatrix, len(a))
		for t, e := range a {
			exact[t] = RationalEntry{e.Block, e.Row, e.Col, new(big.Rat).SetFloat64(e.Value)}
		}
		return exact
	}
	q := &RationalProblem{Cone: p.Cone, C: matrix(p.C), A: make([]RationalMatrix, len(p.A)), B: make([]*big.Rat, len(p.B))}
	for i, a := range p.A {
		q.A[i], q.B[i] = matrix(a), new(big.Rat).SetFloat64(p.B[i])
	}
	return q
}

// Rounded returns p with each number as its nearest float64, and one that is nil as NaN.
func (p *RationalProblem) Rounded() *Problem {
	round := func(r *big.Rat) float64 {
		if r == nil {
			return math.NaN()
		}
		v, _ := r.Float64()
		return v
	}
	matrix := func(a RationalMatrix) Matrix {
		rounded := make(Matrix, len(a))
		for t, e := range a {
			rounded[t] = Entry{e.Block, e.Row, e.Col, round(e.Value)}
		}
		return rounded
	}
	q := &Problem{Cone: p.Cone, C: matrix(p.C), A: make([]Matrix, len(p.A)), B: make([]float64, len(p.B))}
	for i, a := range p.A {
		q.A[i] = matrix(a)
	}
	for i, b := range p.B {
		q.B[i] = round(b)
	}
	return q
}

// A WidePoint is a [Point] with more digits than a float64 has. X and S have a slice for
// each block, laid out as [cone.Element.Raw] is. Its entries are never nil, and may be
// shared, so replace one rather than change it.
type WidePoint struct {
	X [][]*big.Float
	Y []*big.Float
	S [][]*big.Float
}

// Wide returns the finite point p in wide numbers.
func (p Point) Wide() WidePoint {
	zero := big.NewFloat(0) // most entries, where blocks split
	widen := func(values []float64) []*big.Float {
		wide := make([]*big.Float, len(values))
		for i, v := range values {
			if wide[i] = zero; v != 0 {
				wide[i] = big.NewFloat(v)
			}
		}
		return wide
	}
	w := WidePoint{Y: widen(p.Y)}
	for k := range p.X.Cone() {
		w.X, w.S = append(w.X, widen(p.X.Raw(k))), append(w.S, widen(p.S.Raw(k)))
	}
	return w
}

// Rounded returns the nearest point in float64, for w of the shape of c.
func (w WidePoint) Rounded(c cone.Cone) Point {
	round := func(dst []float64, wide []*big.Float) {
		for i, v := range wide {
			dst[i], _ = v.Float64()
		}
	}
	p := Point{X: c.Zero(), Y: make([]float64, len(w.Y)), S: c.Zero()}
	round(p.Y, w.Y)
	for k := range c {
		round(p.X.Raw(k), w.X[k])
		round(p.S.Raw(k), w.S[k])
	}
	return p
}
