package proof

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"sort"
)

// A place is a row and a column of a block.
type place struct{ block, row, col int }

func (d *data) locate(at int) place {
	k := sort.Search(len(d.blocks), func(k int) bool { return d.blocks[k].offset > at }) - 1
	b := d.blocks[k]
	return place{k, (at - b.offset) / b.order, (at - b.offset) % b.order}
}

// faceOfData returns the null vectors that every feasible M plainly has.
func (s *side) faceOfData() []null {
	var face []null
	zeroed := map[place]bool{}
	zeroRow := func(p place) {
		if !zeroed[p] {
			zeroed[p], face = true, append(face, null{p.block, []term{{p.row, one}}})
		}
	}
	if !s.isPrimal() {
		s.opposites(zeroRow)
		return face
	}
	// Diagonal entries whose sum is zero are zero, with their rows. That may leave another such sum.
	for before := -1; len(face) > before; {
		before = len(face)
		for _, f := range s.equations {
			for _, p := range s.vanishing(f, zeroed) {
				zeroRow(p)
			}
		}
	}
	for i, f := range s.equations {
		if f.constant.exact.Sign() == 0 {
			face = append(face, s.rankOne(s.a[i])...)
		}
	}
	return face
}

// vanishing returns the entries of f outside the zeroed rows, if f is a sum of diagonal ones of one sign.
func (s *side) vanishing(f form, zeroed map[place]bool) []place {
	if f.constant.exact.Sign() != 0 {
		return nil
	}
	var list []place
	sign := 0
	for _, t := range f.terms {
		switch p := s.locate(t.at); {
		case zeroed[place{p.block, p.row, p.row}] || zeroed[place{p.block, p.col, p.col}]:
		case p.row != p.col || sign == -t.exact.Sign():
			return nil
		default:
			list, sign = append(list, p), t.exact.Sign()
		}
	}
	return list
}

// rankOne returns v, if a looks like ±vvᵀ with more than one entry.
func (s *side) rankOne(a []entry) []null {
	first := slices.IndexFunc(a, func(e entry) bool { return !e.mirrored })
	if first < 0 || len(a) == 1 {
		return nil
	}
	pivot := s.locate(a[first].at)
	b := s.blocks[pivot.block]
	v, near := []term{{pivot.row, a[first].number}}, make([]float64, b.order)
	near[pivot.row] = a[first].near
	rowAndColumn := func(e entry) (int, int) { return (e.at - b.offset) / b.order, (e.at - b.offset) % b.order }
	for _, e := range a {
		if e.at < b.offset || e.at >= b.offset+b.order*b.order {
			return nil
		}
		if i, j := rowAndColumn(e); e.mirrored && (i == pivot.row || j == pivot.row) {
			v, near[i+j-pivot.row] = append(v, term{i + j - pivot.row, e.number}), e.near
		}
	}
	if len(a) != len(v)*(len(v)+1)/2 || slices.ContainsFunc(a, func(e entry) bool {
		i, j := rowAndColumn(e)
		return math.Abs(near[i]*near[j]/(near[pivot.row]*e.near)-1) > 1e-14
	}) {
		return nil
	}
	// Divide by the pivot, so that the equations have simple relations.
	rows, ratios := make([]int, len(v)), make([]*big.Rat, len(v))
	divisor, _ := v[0].exact.Rat(nil)
	for k, t := range v {
		rows[k] = t.at
		ratios[k], _ = t.exact.Rat(nil)
		ratios[k].Quo(ratios[k], divisor)
	}
	if whole := wholeTerms(rows, ratios); whole != nil {
		v = whole
	}
	return []null{{pivot.block, v}}
}

// opposites finds the diagonal entries of the dual's M that are always zero, or a negative multiple of
// another. Free variables that are written as pairs make such entries.
func (s *side) opposites(found func(place)) {
	type class struct {
		members            []int
		positive, negative bool
	}
	var classes []*class
	byShape := map[string]*class{}
	for at := range s.diagonal {
		f := s.entry(at)
		if f.isZero() {
			found(s.locate(at))
		}
		if len(f.terms) == 0 {
			continue
		}
		lead, sum := f.terms[0].near, 0.0
		for _, t := range f.terms {
			sum += t.near / lead * math.Sqrt(float64(t.at+2))
		}
		shape := fmt.Sprintf("%d %.12g %.12g", f.terms[0].at, sum, f.constant.near/lead+0)
		c := byShape[shape]
		if c == nil {
			c = new(class)
			byShape[shape], classes = c, append(classes, c)
		}
		c.members, c.positive, c.negative = append(c.members, at), c.positive || lead > 0, c.negative || lead < 0
	}
	for _, c := range classes {
		if c.positive && c.negative {
			for _, at := range c.members {
				found(s.locate(at))
			}
		}
	}
}

// negligible is the size, relative to the diagonal, below which a pivot in float64 is taken for a zero.
const negligible = 1e-12

// tryOwnFace looks for a face that the given point lies on, to half its digits or to those of a float64.
func (q *quest) tryOwnFace(known int) bool {
	if !q.affordsFace() {
		return false
	}
	m, levels := q.side.matrix(q.start), []float64{negligible}
	if half := math.Ldexp(1, -int(q.given)/2); half < negligible {
		levels = []float64{half, negligible}
	}
	return slices.ContainsFunc(levels, func(tiny float64) bool {
		return q.tryFaceOf(m, q.side.sizes(m.near, tiny), tiny, q.start, known)
	})
}

// sizes returns the diagonal of m, with its largest entry in place of those that are tiny beside it.
func (d *data) sizes(m []float64, tiny float64) []float64 {
	var sizes []float64
	for at := range d.diagonal {
		sizes = append(sizes, m[at])
	}
	largest := max(slices.Max(sizes), 0x1p-500)
	for i, v := range sizes {
		if !(v > tiny*largest) {
			sizes[i] = largest
		}
	}
	return sizes
}

// faceWork is the cost of guessing a face.
func (q *quest) faceWork() float64 {
	work := 0.0
	for _, b := range q.side.blocks {
		work += bigCost * math.Pow(float64(b.order), 3) / 2
	}
	return work
}

func (q *quest) affordsFace() bool { return 4*q.faceWork() < q.budget }

// tryFaceOf tries u on the face that m suggests.
func (q *quest) tryFaceOf(m vector, sizes []float64, tiny float64, u vector, known int) bool {
	_, p := q.guessFace(m, sizes, tiny, known)
	return p != nil && (q.try(p, u) || q.moveInside(p, u, q.side.anchor(u.near)))
}

// guessFace returns the null vectors of m that have simple entries: those whose pivots are tiny beside
// the sizes. The projector is nil unless there are more than the known number, and they fit the equations.
func (q *quest) guessFace(m vector, sizes []float64, tiny float64, known int) ([]null, *projector) {
	if !m.finite() || !q.affordsFace() {
		return nil, nil
	}
	q.spend(q.faceWork())
	var face []null
	equations := float64(len(q.side.equations))
	for k, b := range q.side.blocks {
		for _, d := range wideDependences(q.engine, m, b, sizes, tiny, max(q.bits, 64)) {
			// An entry beside a tiny pivot can be as large as its root.
			if v := d.relation(10*math.Sqrt(tiny), nil); v != nil {
				face, equations = append(face, null{k, v}), equations+float64(b.order)
			}
		}
		sizes = sizes[b.order:]
	}
	// Elimination in float64 costs about a tenth of what it does in double-double.
	if len(face) <= known || !q.spend(equations*equations*equations/30) {
		return nil, nil
	}
	before := q.err
	p := q.newProjector(face)
	q.err = before // the face was only a guess
	return face, p
}
