package presolve

import (
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

const (
	// stable is the least size of a pivot, relative to the largest in its column.
	stable = 0.1
	// cancelled is the relative size under which a difference counts as zero.
	cancelled = 0x1p-43
	// The data may grow by freeFill entries and by their own number, and entries may
	// be rewritten effort times that often. Beyond this, keeping a free variable is
	// cheaper than the denser Schur matrix.
	freeFill = 10_000
	effort   = 200
	// thriftyEffort takes its place where the method could as well keep the variables.
	thriftyEffort = 4
)

// A position is the place of an entry, with lo ≤ hi.
type position struct{ block, lo, hi int }

func positionOf(e sdp.Entry) position { return position{e.Block, min(e.Row, e.Col), max(e.Row, e.Col)} }

func (p position) compare(q position) int {
	switch {
	case p.block != q.block:
		return p.block - q.block
	case p.lo != q.lo:
		return p.lo - q.lo
	}
	return p.hi - q.hi
}

// inOrder returns a in order of position, and leaves it as it is.
func inOrder(a sdp.Matrix) sdp.Matrix {
	for t := 1; t < len(a); t++ {
		if positionOf(a[t-1]).compare(positionOf(a[t])) > 0 {
			a = slices.Clone(a)
			slices.SortFunc(a, func(e, f sdp.Entry) int { return positionOf(e).compare(positionOf(f)) })
			break
		}
	}
	return a
}

// A coefficient is the entry of one matrix at some position.
type coefficient struct {
	matrix int
	value  float64
}

// A variable is an entry of X that the cone does not restrict. If ratio is not zero
// it is the difference at − ratio·twin of two nonnegative entries.
type variable struct {
	at, twin position
	ratio    float64
	// optional says that the method could keep the variable, so it goes only if it is [trivial].
	optional bool
}

// set gives v the value z in x.
func (v variable) set(x *cone.Element, z float64) {
	at := v.at
	if v.ratio != 0 && z < 0 {
		at, z = v.twin, -z/v.ratio
	}
	x.Set(at.block, at.lo, at.hi, z)
}

// An elimination is Gaussian elimination of free variables, on a copy of the
// problem until it is committed. Each variable takes one constraint with it: the
// variable's column is an equation in y, which gives that constraint's yᵢ.
type elimination struct {
	w      *work
	p      sdp.Problem
	offset float64
	index  map[position]int // of each variable
	has    []bool           // by block: there is a variable in it
	// holders lists the matrices that have or once had each variable, and size is
	// the largest entry that it ever had in a constraint.
	holders [][]int
	size    []float64
	// fill and effort are what is left of the budgets.
	fill, effort int
	// costs has the entries of C that have changed. C may be long, and most pivots change it.
	costs map[position]float64

	pivots []pivot
	gone   []variable
	// unbounded, if not nil, is a variable with a cost and no constraint.
	unbounded *variable
	cost      float64
}

// A pivot is a variable, and its constraint and column as they were when it went.
type pivot struct {
	variable
	coefficient
	row    sdp.Matrix
	b      float64
	column []coefficient
}

// eliminate eliminates as many of the variables as the budgets allow.
func (w *work) eliminate(free []variable) *elimination {
	budget := freeFill + pattern.Entries(w.before)
	el := &elimination{
		w: w, p: w.p, index: make(map[position]int, len(free)), has: make([]bool, len(w.p.Cone)),
		costs: map[position]float64{}, holders: make([][]int, len(free)), size: make([]float64, len(free)),
		fill: budget + pattern.Entries(w.before) - pattern.Entries(&w.p), effort: effort * budget,
	}
	if slices.ContainsFunc(free, func(v variable) bool { return v.optional }) {
		el.effort = thriftyEffort * budget
	}
	el.p.A, el.p.B = slices.Clone(w.p.A), slices.Clone(w.p.B)
	order := make([]int, len(free))
	for v := range free {
		el.index[free[v].at], el.has[free[v].at.block], order[v] = v, true, v
	}
	for i, a := range matrices(&w.p) {
		holds := false
		for _, e := range a {
			holds = el.has[e.Block] && el.note(i, e) || holds
		}
		if holds || i == objective {
			*matrixOf(&el.p, i) = inOrder(a)
		}
	}
	slices.SortStableFunc(order, func(u, v int) int { return len(el.holders[u]) - len(el.holders[v]) })
	for _, v := range order {
		if el.unbounded == nil && el.effort > 0 && !w.done() {
			el.remove(free[v], v)
		}
	}
	el.updateCosts()
	return el
}

// note records that matrix i has the entry e, and reports whether it is a variable.
func (el *elimination) note(i int, e sdp.Entry) bool {
	v, ok := el.index[positionOf(e)]
	if ok {
		el.holders[v] = append(el.holders[v], i)
		if i != objective {
			el.size[v] = max(el.size[v], math.Abs(e.Value))
		}
	}
	return ok
}

// column returns the coefficients of variable v, which is at the given position.
func (el *elimination) column(v int, at position) []coefficient {
	slices.Sort(el.holders[v])
	holders := slices.Compact(el.holders[v])
	column := make([]coefficient, 0, len(holders))
	for _, i := range holders {
		if value := el.at(i, at); value != 0 {
			column = append(column, coefficient{i, value})
		}
	}
	return column
}

// at returns an entry of matrix i, which is in order of position.
func (el *elimination) at(i int, at position) float64 {
	if i == objective {
		if cost, ok := el.costs[at]; ok {
			return cost
		}
	}
	a := *matrixOf(&el.p, i)
	if t, ok := slices.BinarySearchFunc(a, at, func(e sdp.Entry, at position) int { return positionOf(e).compare(at) }); ok {
		return a[t].Value
	}
	return 0
}

// subtractCosts takes factor·row from C.
func (el *elimination) subtractCosts(factor float64, row sdp.Matrix) {
	for _, e := range row {
		old := el.at(objective, positionOf(e))
		if el.costs[positionOf(e)] = difference(old, factor*e.Value); old == 0 {
			el.note(objective, e)
		}
	}
	el.effort -= len(row)
}

// updateCosts writes the costs that have changed into C.
func (el *elimination) updateCosts() {
	c := without(el.p.C, func(e sdp.Entry) bool { _, changed := el.costs[positionOf(e)]; return changed })
	c = slices.Clip(c)
	for at, cost := range el.costs {
		if cost != 0 {
			c = append(c, sdp.Entry{Block: at.block, Row: at.hi, Col: at.lo, Value: cost})
		}
	}
	el.p.C = inOrder(c)
}

// remove eliminates one variable, unless that would fill the data in.
func (el *elimination) remove(free variable, v int) {
	column := el.column(v, free.at)
	var top, cost float64
	constraints := 0
	for _, c := range column {
		if c.matrix == objective {
			cost = c.value
		} else {
			top, constraints = max(top, math.Abs(c.value)), constraints+1
		}
	}
	if top <= significant*el.size[v] { // its equation follows from the others, or contradicts them
		if math.Abs(cost) <= el.w.slack {
			el.gone, el.w.Inexact = append(el.gone, free), el.w.Inexact || max(top, math.Abs(cost)) > exactSlack*el.size[v]
			// Only exact arithmetic could tell that the equation of a free block is met exactly.
			el.w.Inexact = el.w.Inexact || !el.w.basic(free.at.block) && el.size[v] > 0
		} else if top == 0 {
			el.unbounded, el.cost = &free, cost
		}
		return
	}
	best := coefficient{matrix: objective}
	for _, c := range column {
		if c.matrix != objective && math.Abs(c.value) >= stable*top &&
			(best.matrix == objective || len(el.p.A[c.matrix]) < len(el.p.A[best.matrix])) {
			best = c
		}
	}
	row, b := el.p.A[best.matrix], el.p.B[best.matrix]
	if float64(len(column)-2)*float64(len(row)-2) > float64(el.fill) || free.optional && !trivial(constraints, len(row)) {
		return
	}
	for _, c := range column {
		factor := c.value / best.value
		switch c.matrix {
		case best.matrix:
		case objective:
			el.offset += factor * b
			el.subtractCosts(factor, row)
		default:
			el.p.B[c.matrix] = difference(el.p.B[c.matrix], factor*b)
			el.subtract(c.matrix, factor, row)
		}
	}
	el.p.A[best.matrix] = nil
	el.fill += len(row)
	el.pivots, el.gone = append(el.pivots, pivot{free, best, row, b, column}), append(el.gone, free)
}

// trivial reports whether a variable that so many constraints have goes without fill, by one of
// them with so many entries. That only defines it, or names it after another.
func trivial(constraints, entries int) bool { return constraints <= 1 || entries <= 2 }

func difference(u, v float64) float64 {
	if math.Abs(u-v) <= cancelled*math.Abs(u) {
		return 0
	}
	return u - v
}

// subtract takes factor·row from constraint i. Both are in order of position.
func (el *elimination) subtract(i int, factor float64, row sdp.Matrix) {
	a := el.p.A[i]
	merged := make(sdp.Matrix, 0, len(a)+len(row))
	for _, e := range row {
		old := 0.0
		for len(a) > 0 {
			f := &a[0]
			order := 0
			if f.Block != e.Block || f.Row != e.Row || f.Col != e.Col {
				order = positionOf(*f).compare(positionOf(e))
			}
			if order >= 0 {
				if order == 0 {
					old, a = f.Value, a[1:]
				}
				break
			}
			merged, a = append(merged, *f), a[1:]
		}
		if e.Value = difference(old, factor*e.Value); e.Value != 0 {
			merged = append(merged, e)
			if old == 0 && el.has[e.Block] {
				el.note(i, e)
			}
		}
	}
	merged = append(merged, a...)
	el.fill -= len(merged) - len(el.p.A[i])
	el.effort -= len(merged)
	el.p.A[i] = merged
}

// commit makes the eliminated problem the current one. The caller then drops the
// rows of the variables that are gone. The reason explains an unbounded variable.
func (el *elimination) commit(reason string) {
	w, pivots := el.w, el.pivots
	w.p = el.p
	w.offset += el.offset
	for _, p := range pivots {
		w.dropConstraint(p.matrix)
	}
	w.record(undo(func(_ *dense.Engine, point sdp.Point, tau float64) bool {
		for _, p := range slices.Backward(pivots) {
			p.undo(point, tau)
		}
		return true
	}))
	if el.unbounded != nil {
		ray := sdp.Point{X: w.p.Cone.Zero(), Y: make([]float64, len(w.p.A)), S: w.p.Cone.Zero()}
		el.unbounded.set(ray.X, -1/el.cost)
		w.found(sdp.DualInfeasible, reason, ray)
	}
}

// undo solves the pivot's constraint for its variable, and its column for its y.
func (p pivot) undo(point sdp.Point, tau float64) {
	if point.X != nil {
		z := (tau*p.b - p.row.Dot(point.X)) / p.value
		if p.at.lo != p.at.hi {
			z /= 2
		}
		p.set(point.X, z)
	}
	if point.S != nil {
		sum := 0.0
		for _, c := range p.column {
			if c.matrix == objective {
				sum += tau * c.value
			} else {
				sum -= point.Y[c.matrix] * c.value
			}
		}
		point.Y[p.matrix] = sum / p.value
	}
}
