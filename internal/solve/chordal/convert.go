package chordal

import (
	"cmp"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/sdp"
)

// A Conversion is a problem in the blocks of a plan, and the way to it and back.
type Conversion struct {
	*Plan
	Problem *sdp.Problem
	// Spanning counts the given constraints that have entries in several of the new blocks.
	Spanning int

	// primal has the given constraints that are kept, and then the equations of the overlaps.
	// It is Problem unless the plan is dual.
	primal *sdp.Problem
	block  []int // the first of those that each given block has become
	kept   []int
	// unknowns has the entry of X that each constraint of a dual problem stands for.
	unknowns sdp.Matrix
}

// Convert returns the converted problem.
func (p *Plan) Convert() *Conversion {
	c := &Conversion{Plan: p, primal: new(sdp.Problem), block: make([]int, len(p.trees))}
	q, placers := c.primal, make([]*placer, len(p.trees))
	for k, t := range p.trees {
		if c.block[k] = len(q.Cone); t == nil {
			q.Cone = append(q.Cone, p.given.Cone[k])
			continue
		}
		t.first, placers[k] = len(q.Cone), newPlacer(t)
		for _, clique := range t.cliques {
			q.Cone = append(q.Cone, cone.Block{Kind: t.Kind, Order: len(clique.rows)})
		}
	}
	q.C = c.matrix(p.given.C, placers, -1)
	for i, a := range p.given.A {
		if c.drops(i) {
			continue
		}
		a = c.matrix(a, placers, i+1)
		q.A, q.B, c.kept = append(q.A, a), append(q.B, p.given.B[i]), append(c.kept, i)
		if slices.ContainsFunc(a, func(e sdp.Entry) bool { return e.Block != a[0].Block }) {
			c.Spanning++
		}
	}
	for _, t := range p.trees {
		if t != nil && t.form != pins {
			q.A = t.overlaps(q.A)
		}
	}
	q.B = append(q.B, make([]float64, len(q.A)-len(q.B))...)
	if c.Problem = q; p.Dual {
		c.dualize()
	}
	return c
}

// drops reports whether constraint i is the pin of an entry that no clique has.
func (c *Conversion) drops(i int) bool {
	if !c.isPin(i) {
		return false
	}
	e := c.given.A[i][0]
	t := c.trees[e.Block]
	if t == nil || t.form != pins {
		return false
	}
	_, _, held := t.local(t.homeOf(e.Row, e.Col), e.Row, e.Col)
	return !held && c.pins[positionOf(e)] == i
}

// matrix returns a matrix of the data in the new blocks. Each has its own serial number, and none has zero.
func (c *Conversion) matrix(a sdp.Matrix, placers []*placer, serial int) sdp.Matrix {
	depth := func(e sdp.Entry) int32 {
		if t := c.trees[e.Block]; t != nil {
			return t.homeOf(e.Row, e.Col)
		}
		return 0
	}
	if len(a) > 1 {
		a = slices.Clone(a)
		slices.SortStableFunc(a, func(e, f sdp.Entry) int { return cmp.Compare(depth(f), depth(e)) })
	}
	converted := make(sdp.Matrix, 0, len(a))
	for _, e := range a {
		switch p := placers[e.Block]; {
		case e.Value == 0:
		case p == nil:
			e.Block = c.block[e.Block]
			converted = append(converted, e)
		case p.form != pins:
			converted = append(converted, p.once(e, serial))
		default:
			converted = p.everywhere(converted, e)
		}
	}
	return converted
}

// A placer takes the entries of the data to the cliques of a tree.
type placer struct {
	*tree
	holders sparse.Lists[int32] // the cliques that have each row
	// For each row, the last matrix with an entry in it, and the clique that this went to.
	serial []int
	last   []int32
}

func newPlacer(t *tree) *placer {
	if t.form != pins {
		return &placer{tree: t, serial: make([]int, t.Order), last: make([]int32, t.Order)}
	}
	return &placer{tree: t, holders: sparse.Group(t.Order, func(emit func(i, k int32)) {
		for k, c := range t.cliques {
			for _, i := range c.rows {
				emit(i, int32(k))
			}
		}
	})}
}

// in returns the entry in clique k, and whether that has it.
func (t *tree) in(k int32, e sdp.Entry) (sdp.Entry, bool) {
	row, col, ok := t.local(k, e.Row, e.Col)
	return sdp.Entry{Block: t.first + int(k), Row: row, Col: col, Value: e.Value}, ok
}

// once returns the entry in one clique: if it can, one that its matrix has already gone to. The
// entries that are furthest from the root come first, so a constraint touches few cliques.
func (p *placer) once(e sdp.Entry, serial int) sdp.Entry {
	k := p.homeOf(e.Row, e.Col)
	for _, i := range [...]int{e.Row, e.Col} {
		if _, _, ok := p.local(p.last[i], e.Row, e.Col); ok && p.serial[i] == serial {
			k = p.last[i]
		}
	}
	p.serial[e.Row], p.serial[e.Col], p.last[e.Row], p.last[e.Col] = serial, serial, k, k
	placed, _ := p.in(k, e)
	return placed
}

// everywhere appends the entry in each clique that has it.
func (p *placer) everywhere(dst sdp.Matrix, e sdp.Entry) sdp.Matrix {
	holders := p.holders.At(int32(e.Row))
	if other := p.holders.At(int32(e.Col)); len(other) < len(holders) {
		holders = other
	}
	for _, k := range holders {
		if placed, ok := p.in(k, e); ok {
			dst = append(dst, placed)
		}
	}
	return dst
}

// overlaps appends an equation for each entry that a clique shares with its parent. The first
// entry of the equation is that copy, and the second is an earlier one.
//
// That is the parent's for the first child that has the entry, and the last such child's for the
// others. A block then has at most three equations for each of its entries, however many children.
func (t *tree) overlaps(equations []sdp.Matrix) []sdp.Matrix {
	children := sparse.Group(len(t.cliques), func(emit func(parent, k int32)) {
		for k, c := range t.cliques {
			if c.parent >= 0 {
				emit(c.parent, int32(k))
			}
		}
	})
	var latest []sdp.Entry // by place in the parent
	for parent, above := range t.cliques {
		n := len(above.rows)
		latest = append(latest[:0], make([]sdp.Entry, n*n)...)
		for _, k := range children.At(int32(parent)) {
			c := &t.cliques[k]
			store := make(sdp.Matrix, 0, len(c.up)*(len(c.up)+1))
			c.shared(func(a, b, i, j int) {
				if i < j || !t.States(i, j) {
					return
				}
				own := sdp.Entry{Block: t.first + int(k), Row: a, Col: b, Value: 1}
				earlier := cmp.Or(latest[i*n+j], sdp.Entry{Block: t.first + parent, Row: i, Col: j})
				latest[i*n+j], earlier.Value = own, -1
				store = append(store, own, earlier)
				equations = append(equations, slices.Clip(store[len(store)-2:]))
			})
		}
	}
	return equations
}
