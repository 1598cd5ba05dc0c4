package schur

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/sparse"
)

const (
	// minSparseOrder is the order below which a dense factorisation costs less
	// than the search for a sparse one.
	minSparseOrder = 200
	// sparseShare is the share of the dense factorisation's operations below
	// which the sparse one, at its lower rate, is the faster.
	sparseShare = 0.45
	// Cliques from minLong constraints on may give way to a border. The limits that are
	// tried grow from there by the factor longStep.
	minLong, longStep = 48, 8
	// A border costs accuracy, so it must save the factor borderGain, and more than
	// negligibleCycles at each point.
	borderGain, negligibleCycles = 2, 2e5
	// The cycles at each point for an entry of the factor, in all the solves; for a pair of
	// constraints in a clique; and for an entry of the data.
	entryCycles, pairCycles, dataCycles = 12, 2, 40
	// Up to maxProduct terms are not made a border, but added to the factor as a
	// [sparse.Product]. That is stable, and costs the square of their number.
	maxProduct = 16
	// noLimit is the limit of a layout that keeps every clique.
	noLimit = math.MaxInt32
)

// An outline tells which constraints meet in M.
type outline struct {
	order int
	cone  cone.Cone
	// whole returns the constraints that touch a coupled block, and column those that touch
	// one position of any other, or of a [lowRank] one.
	whole  func(k int) []int32
	column func(k, position int) []int32
	owners func() []bool // see [Matrix.owners]
}

// A layout is a way to store M: with its border, and dense or sparse.
type layout struct {
	// Cliques of limit constraints or more are in the border, if their form allows.
	limit int
	// The border has the free variables first.
	border   []edge
	free     int
	waits    []bool           // see [outline.waiting]; nil if none does
	product  []edge           // the terms that are added to the factor
	symbolic *sparse.Symbolic // nil if the matrix is dense
	pairs    float64          // of the constraints in the columns that are cliques
	places   float64          // and in the blocks that are
}

// An edge is one column of the border.
type edge struct {
	block int32
	// index is a position of the block or, if term, counts the terms of its E.
	index int32
	term  bool
	ranks []int32
}

// A draft is a layout before its analysis.
type draft struct {
	layout
	cliques [][]int32
	// From late on, the border must be eliminated last: the terms of a cone are
	// quasi-definite only beside all its columns.
	late    int
	longest int     // of the cliques
	next    int     // the length of the longest clique that a lower limit would remove
	entries float64 // in the border
	common  float64 // the cycles at each point that no layout saves
}

// draft sorts the cliques into those that stay, and those that go to the border.
func (o outline) draft(limit int) *draft {
	d := &draft{layout: layout{limit: limit}}
	var free, early, late []edge
	for k, shape := range o.cone {
		form := formOf(shape)
		var whole []int32
		if form.coupled() {
			whole = o.whole(k)
		}
		terms, split, before := form.terms(shape), len(whole) >= limit, len(early)
		if n := float64(shape.Order); form.coupled() && (terms == 0 || !split) {
			d.keep(whole, terms > 0, &d.places)
			d.common += float64(shape.Len()) * min(n, float64(shape.Len())/n)
			continue
		}
		for p := 0; p < shape.Order && form.byColumns(); p++ {
			column := edge{block: int32(k), index: int32(p), ranks: o.column(k, p)}
			d.common += dataCycles * float64(1+len(column.ranks))
			switch {
			case shape.Kind == cone.Free:
				free = append(free, column)
			case len(column.ranks) >= limit:
				early = append(early, column)
			default:
				d.keep(column.ranks, true, &d.pairs)
			}
		}
		list := &early
		if len(early) > before {
			list = &late
		}
		for t := range terms {
			*list = append(*list, edge{block: int32(k), index: int32(t), term: true, ranks: whole})
		}
	}
	d.free, d.late, d.border = len(free), len(free)+len(early), append(append(free, early...), late...)
	for _, e := range d.border {
		d.entries += float64(len(e.ranks))
	}
	if len(d.border)-d.free <= maxProduct {
		d.border, d.product, d.late = d.border[:d.free], d.border[d.free:], d.free
	}
	return d
}

// keep adds a clique, and its pairs to a count.
func (d *draft) keep(clique []int32, movable bool, pairs *float64) {
	n := len(clique)
	if *pairs += float64(n) * float64(n+1) / 2; n > 1 {
		d.cliques, d.longest = append(d.cliques, clique), max(d.longest, n)
	}
	if movable {
		d.next = max(d.next, n)
	}
}

// analyze finds the sparse factor, and reports whether it beats a dense one.
func (d *draft) analyze(o outline) bool {
	order := o.order
	if order+d.free < minSparseOrder || choleskyFlops(d.longest) > sparseShare*choleskyFlops(max(order, d.free)) {
		return false
	}
	cliques, ends := d.cliques, make([]int32, 0, 2*int(d.entries))
	for j, e := range d.border {
		for _, r := range e.ranks {
			ends = append(ends, r, int32(order+j))
			cliques = append(cliques, ends[len(ends)-2:])
		}
	}
	waits := o.waiting(d.border[:d.free])
	s, waited := sparse.AnalyzeWaiting(order+len(d.border), cliques, order, order+d.late, waits)
	if s.Flops() < sparseShare*choleskyFlops(order+d.free) && s.Bytes()/8 < math.MaxInt32 {
		if d.symbolic = s; waited {
			d.waits = waits
		}
	}
	return d.symbolic != nil
}

// cycles estimates the work at each point, with a factor of so many operations and entries.
func (d *draft) cycles(flops, entries float64) float64 {
	return d.common + pairCycles*(d.pairs+d.places+d.entries) + flops/FlopsPerCycle + entryCycles*entries
}

// leastCycles bounds the work at each point from below, without an analysis.
func (d *draft) leastCycles() float64 {
	return d.cycles(choleskyFlops(d.longest), float64(d.longest)*float64(d.longest)/2+d.entries)
}

func choleskyFlops(order int) float64 { return math.Pow(float64(order), 3) / 3 }

// choose returns the layout of least estimated cost. It starts from the widest border,
// whose cost as a rule saves the analysis of the others.
func (o outline) choose() layout {
	plain := o.draft(noLimit)
	size := float64(o.order + plain.free)
	denseCycles := plain.cycles(choleskyFlops(o.order+plain.free), size*size/2)
	var best *draft
	bar := denseCycles // what a layout with a narrower border must beat
	for limit := minLong; limit <= plain.next && denseCycles > negligibleCycles; limit *= longStep {
		d := o.draft(limit)
		// Dense data are best left to the dense kernels.
		if d.entries > size*size/8 || best != nil && d.entries == best.entries || d.leastCycles() > bar || !d.analyze(o) {
			continue
		}
		if cycles := d.cycles(d.symbolic.Flops(), float64(d.symbolic.Nonzeros())); cycles < bar {
			best, bar = d, borderGain*cycles+negligibleCycles
		}
	}
	if best != nil && plain.leastCycles() > bar {
		return best.layout
	}
	cycles := denseCycles
	if plain.analyze(o) {
		cycles = plain.cycles(plain.symbolic.Flops(), float64(plain.symbolic.Nonzeros()))
	}
	if best != nil && cycles > bar {
		return best.layout
	}
	return plain.layout
}

// tabled reports whether the places of the columns' pairs are worth a table: they do not
// far outweigh the factor.
func (l *layout) tabled() bool {
	return l.symbolic != nil && l.pairs <= 8*float64(l.symbolic.Nonzeros())
}

// bytes returns the memory of the matrix of so many constraints, and of its tables.
func (l *layout) bytes(order int) float64 {
	if size := float64(order + l.free); l.symbolic == nil {
		return 8 * size * size
	}
	bytes := float64(l.symbolic.Bytes()) + 4*l.places
	if l.tabled() {
		bytes += 4 * l.pairs
	}
	const perEdge, perPivot = 64, 6 * 8
	bytes += 16 * float64(len(l.product)*(order+l.free))
	for _, e := range l.border {
		bytes += perEdge + 4*float64(len(e.ranks))
	}
	if len(l.border)+len(l.product) > 0 {
		bytes += perPivot * float64(order+len(l.border))
	}
	return bytes
}
