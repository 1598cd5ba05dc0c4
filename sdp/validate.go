package sdp

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
)

// maxCount bounds the order of the cone and the number of constraints, so that
// an index of either fits in 32 bits.
const maxCount = math.MaxInt32

// Validate returns an error that names the first fault of p: a block without
// rows, unequal numbers of matrices and right-hand sides, a number that is not
// finite, or an entry that is out of range or listed twice.
func (p *Problem) Validate() error {
	if p == nil {
		return errors.New("the problem is nil")
	}
	if err := validateCone(p.Cone); err != nil {
		return err
	}
	if len(p.A) != len(p.B) {
		return fmt.Errorf("the problem has %d constraint matrices and %d right-hand sides", len(p.A), len(p.B))
	}
	if len(p.A) > maxCount {
		return fmt.Errorf("the problem has %d constraints, and the limit is %d", len(p.A), maxCount)
	}
	if i := slices.IndexFunc(p.B, notFinite); i >= 0 {
		return fmt.Errorf("B[%d] is %v", i, p.B[i])
	}
	var scratch []position
	if err := p.C.validate(p.Cone, &scratch); err != nil {
		return fmt.Errorf("matrix C: %w", err)
	}
	for i, a := range p.A {
		if err := a.validate(p.Cone, &scratch); err != nil {
			return fmt.Errorf("matrix A[%d]: %w", i, err)
		}
	}
	return nil
}

// ValidatePoint returns an error unless point has the shape of p, which must be
// valid, and is symmetric and finite. It need not be feasible, or in the cone.
func (p *Problem) ValidatePoint(point Point) error {
	if err := p.validateY(point.Y); err != nil {
		return err
	}
	if err := validateElement(p.Cone, point.X); err != nil {
		return fmt.Errorf("matrix X %w", err)
	}
	if err := validateElement(p.Cone, point.S); err != nil {
		return fmt.Errorf("matrix S %w", err)
	}
	return nil
}

func (p *Problem) validateY(y []float64) error {
	if p == nil {
		return errors.New("the problem is nil")
	}
	if len(y) != len(p.A) {
		return fmt.Errorf("y has %d numbers, and the problem has %d constraints", len(y), len(p.A))
	}
	if i := slices.IndexFunc(y, notFinite); i >= 0 {
		return fmt.Errorf("y[%d] is %v", i, y[i])
	}
	return nil
}

func notFinite(v float64) bool { return v-v != 0 }

func validateCone(c cone.Cone) error {
	if len(c) == 0 {
		return errors.New("the cone has no blocks")
	}
	order := 0
	for k, b := range c {
		switch {
		case b.Kind.Name() == "":
			return fmt.Errorf("block %d is of unknown kind %d", k, b.Kind)
		case b.Order < 1:
			return fmt.Errorf("block %d has order %d, and needs at least one row", k, b.Order)
		case b.Order < 2 && (b.Kind == cone.SecondOrder || b.Kind == cone.Rotated):
			return fmt.Errorf("the %s block %d has order 1, and needs at least 2; one number x ≥ 0 is a nonnegative block", b.Kind.Name(), k)
		case b.Order%2 == 1 && b.Kind == cone.Hermitian:
			return fmt.Errorf("the Hermitian block %d has the odd order %d; its order is twice that of the complex matrix", k, b.Order)
		case b.Order > maxCount-order:
			return fmt.Errorf("the orders of the blocks add up to more than the limit of %d", maxCount)
		}
		order += b.Order
	}
	return nil
}

func validateElement(c cone.Cone, x *cone.Element) error {
	switch {
	case x == nil:
		return errors.New("is nil")
	case !slices.Equal(x.Cone(), c):
		return errors.New("does not have the blocks of the problem's cone")
	}
	for k, b := range c {
		raw := x.Raw(k)
		if i := slices.IndexFunc(raw, notFinite); i >= 0 {
			return fmt.Errorf("has %v in block %d", raw[i], k)
		}
		for i := range b.Order {
			row, first := x.Row(k, i)
			for j := first; j < i; j++ {
				if row[j-first] != x.At(k, j, i) {
					return fmt.Errorf("is not symmetric at (%d, %d) of block %d", i, j, k)
				}
			}
			for j := 0; j < b.Order && b.Kind == cone.Hermitian; j++ {
				if p, q, sign := cone.Twin(i, j); x.At(k, p, q) != sign*row[j] {
					return fmt.Errorf("is not Hermitian at (%d, %d) of block %d: its twin (%d, %d) differs", i, j, k, p, q)
				}
			}
		}
	}
	return nil
}

// A position is the place of an entry, with lo ≤ hi.
type position struct{ block, lo, hi int32 }

func (e Entry) position() position {
	return position{int32(e.Block), int32(min(e.Row, e.Col)), int32(max(e.Row, e.Col))}
}

func byRows(p, q position) int {
	return cmp.Or(int(p.block-q.block), int(p.lo-q.lo), int(p.hi-q.hi))
}

func byColumns(p, q position) int {
	return cmp.Or(int(p.block-q.block), int(p.hi-q.hi), int(p.lo-q.lo))
}

func (a Matrix) validate(c cone.Cone, scratch *[]position) error {
	for _, e := range a {
		if uint(e.Block) < uint(len(c)) && e.Row == e.Col && uint(e.Row) < uint(c[e.Block].Order) && c[e.Block].Kind != cone.Hermitian && !notFinite(e.Value) {
			continue // as most entries do, without a call
		}
		if err := e.validate(c); err != nil {
			return err
		}
	}
	// Most programs write entries in order, and then none can be a repeat.
	if a.ascends(byRows) || a.ascends(byColumns) {
		return nil
	}
	places := slices.Grow((*scratch)[:0], len(a))
	for _, e := range a {
		places = append(places, e.position())
	}
	*scratch = places
	slices.SortFunc(places, byRows)
	for i := 1; i < len(places); i++ {
		if at := places[i]; at == places[i-1] {
			return fmt.Errorf("entry (%d, %d) of block %d is listed twice; an entry stands for its mirror image too", at.lo, at.hi, at.block)
		}
	}
	return nil
}

func (a Matrix) ascends(compare func(p, q position) int) bool {
	for i := 1; i < len(a); i++ {
		if e, f := &a[i-1], &a[i]; e.Block < f.Block || e.Block == f.Block && e.Row < f.Row && e.Col == e.Row && f.Col == f.Row {
			continue // in either order
		}
		if compare(a[i-1].position(), a[i].position()) >= 0 {
			return false
		}
	}
	return true
}

func (e Entry) validate(c cone.Cone) error {
	if uint(e.Block) >= uint(len(c)) {
		return fmt.Errorf("an entry is in block %d, and the cone has blocks 0 to %d", e.Block, len(c)-1)
	}
	switch b := c[e.Block]; {
	case uint(e.Row) >= uint(b.Order) || uint(e.Col) >= uint(b.Order):
		return fmt.Errorf("entry (%d, %d) is outside block %d, of order %d", e.Row, e.Col, e.Block, b.Order)
	case b.Index(e.Row, e.Col) < 0:
		return fmt.Errorf("entry (%d, %d) is off the diagonal of the %s block %d", e.Row, e.Col, b.Kind.Name(), e.Block)
	case b.Kind == cone.Hermitian && !b.States(e.Row, e.Col):
		return fmt.Errorf("entry (%d, %d) of the Hermitian block %d is neither a real part, at (2i, 2j), nor an imaginary part, at (2i+1, 2j) with i > j", e.Row, e.Col, e.Block)
	case notFinite(e.Value):
		return fmt.Errorf("entry (%d, %d) of block %d is %v", e.Row, e.Col, e.Block, e.Value)
	}
	return nil
}
