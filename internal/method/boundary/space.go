package boundary

import (
	"cmp"
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/gram"
	"github.com/conepath/conepath/sdp"
)

// A space is a problem in coordinates in which X•S is the dot product: a block that is a vector
// as it is, and of a matrix the lower triangle, row by row, with √2 times each entry off the diagonal.
type space struct {
	engine  *dense.Engine
	cone    cone.Cone
	offsets []int // of each block, and then the end
	a       []gram.Vector
	b, c    []float64
	// identity is that of the cone, and traces is A(I).
	identity gram.Vector
	traces   []float64
	gram     *gram.Matrix // AAᵀ
}

// length returns the number of coordinates of a block.
func length(b cone.Block) int {
	if b.Kind.IsVector() {
		return b.Order
	}
	return b.Order * (b.Order + 1) / 2
}

// weight returns the factor on all the coordinates of a block.
func weight(b cone.Block) float64 {
	if b.Kind == cone.Hermitian {
		return 1 / math.Sqrt2
	}
	return 1
}

// newSpace lays p out, and factors AAᵀ in at most limit bytes.
func newSpace(e *dense.Engine, p *sdp.Problem, limit int64) (*space, error) {
	s := &space{engine: e, cone: p.Cone, offsets: []int{0}, b: p.B, a: make([]gram.Vector, len(p.A)), traces: make([]float64, len(p.A))}
	var identity sdp.Matrix
	for k, b := range p.Cone {
		s.offsets = append(s.offsets, s.offsets[k]+length(b))
		for i := range b.Order {
			if definite.Signed(b, i) && b.States(i, i) {
				identity = append(identity, sdp.Entry{Block: k, Row: i, Col: i, Value: definite.Unit(b, i)})
			}
		}
	}
	s.identity, s.c = s.coordinates(identity), s.vector()
	for i, a := range p.A {
		s.a[i] = s.coordinates(a)
	}
	add(1, s.identity, s.c)
	s.apply(s.traces, s.c)
	clear(s.c)
	add(1, s.coordinates(p.C), s.c)

	var err error
	if s.gram, err = gram.New(e, s.a, limit); err != nil {
		return nil, err
	}
	return s, s.gram.Factor(gramShift, nil)
}

// gramShift keeps rounding from making AAᵀ indefinite. Each step corrects the last, so it leaves no error.
const gramShift = 0x1p-46

func (s *space) vector() []float64 { return dense.Alloc(s.offsets[len(s.cone)]) }

// of returns the part of v that belongs to block k.
func (s *space) of(k int, v []float64) []float64 { return v[s.offsets[k]:s.offsets[k+1]] }

// coordinates returns those of a sparse matrix.
func (s *space) coordinates(a sdp.Matrix) gram.Vector {
	type term struct {
		at    int
		value float64
	}
	terms := make([]term, 0, len(a))
	place := func(k, i, j int, value float64) {
		at := max(i, j)
		if !s.cone[k].Kind.IsVector() {
			at = at*(at+1)/2 + min(i, j)
		}
		if i != j {
			value *= math.Sqrt2
		}
		terms = append(terms, term{s.offsets[k] + at, value * weight(s.cone[k])})
	}
	for _, e := range a {
		if place(e.Block, e.Row, e.Col, e.Value); s.cone[e.Block].Kind == cone.Hermitian {
			i, j, sign := cone.Twin(e.Row, e.Col)
			place(e.Block, i, j, sign*e.Value)
		}
	}
	slices.SortFunc(terms, func(t, u term) int { return cmp.Compare(t.at, u.at) })
	v := gram.Vector{Columns: make([]int32, 0, len(terms)), Values: make([]float64, 0, len(terms))}
	for i, t := range terms {
		if i > 0 && t.at == terms[i-1].at {
			v.Values[len(v.Values)-1] += t.value
		} else {
			v.Columns, v.Values = append(v.Columns, int32(t.at)), append(v.Values, t.value)
		}
	}
	return v
}

func dot(a gram.Vector, x []float64) (sum float64) {
	for t, at := range a.Columns {
		sum += a.Values[t] * x[at]
	}
	return sum
}

// add sets x += αa.
func add(alpha float64, a gram.Vector, x []float64) {
	for t, at := range a.Columns {
		x[at] += alpha * a.Values[t]
	}
}

// apply sets dst = A(x).
func (s *space) apply(dst, x []float64) {
	for i, a := range s.a {
		dst[i] = dot(a, x)
	}
}

// adjoint sets x += αAᵀy.
func (s *space) adjoint(alpha float64, y, x []float64) {
	for i, a := range s.a {
		add(alpha*y[i], a, x)
	}
}

// unpack sets the lower triangle of m to the matrix with coordinates v.
func unpack(m dense.Matrix, v []float64) {
	for i := range m.Rows {
		dense.Axpby(1/math.Sqrt2, v[:i], 0, m.Row(i))
		m.Set(i, i, v[i])
		v = v[i+1:]
	}
}

// pack sets v to the coordinates of m, from its lower triangle.
func pack(v []float64, m dense.Matrix) {
	for i := range m.Rows {
		dense.Axpby(math.Sqrt2, m.Row(i)[:i], 0, v)
		v[i] = m.At(i, i)
		v = v[i+1:]
	}
}

// write sets x to the element with coordinates v, plus shift·I.
func (s *space) write(x *cone.Element, v []float64, shift float64) {
	for k, b := range s.cone {
		if b.Kind.IsVector() {
			copy(x.Raw(k), s.of(k, v))
		} else {
			m := dense.Square(b.Order, x.Raw(k))
			unpack(m, s.of(k, v))
			if s.engine.MirrorLower(m); b.Kind == cone.Hermitian {
				dense.Scale(1/weight(b), x.Raw(k))
				m.AverageTwins()
			}
		}
		definite.Shift(x, k, shift)
	}
}

// read sets v to the coordinates of x.
func (s *space) read(v []float64, x *cone.Element) {
	for k, b := range s.cone {
		if b.Kind.IsVector() {
			copy(s.of(k, v), x.Raw(k))
		} else {
			pack(s.of(k, v), dense.Square(b.Order, x.Raw(k)))
			dense.Scale(weight(b), s.of(k, v))
		}
	}
}
