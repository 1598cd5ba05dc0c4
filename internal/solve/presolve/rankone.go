package presolve

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

// faceOfRankOne removes constraints aaᵀ•X = 0. A sparse change of basis X = TX′Tᵀ makes
// them diagonal, for faceOfX. It takes one constraint in each block, and only if the
// data do not grow.
//
// The rows of a form a binary heap, with its largest entry at the root. Column k of T
// is eₖ − (aₖ/aₚ)eₚ for a row with parent p, and eₖ otherwise. So Tᵀa is zero but at the
// root, no row of T has more than three entries, and cond(T) is only about √n.
func (w *work) faceOfRankOne() bool {
	bases, aligned := map[int]*basis{}, map[int]sdp.Entry{}
	for i, a := range w.p.A {
		if w.p.B[i] != 0 || len(a) == 0 || !w.basic(a[0].Block) || bases[a[0].Block] != nil {
			continue
		}
		if b, root := rankOneBasis(a); b != nil {
			bases[b.block], aligned[i] = b, root
		}
	}
	if len(bases) == 0 {
		return false
	}
	for _, b := range bases {
		b.prepare(w.p.Cone[b.block].Order)
		defer b.release()
	}
	q, room := w.p, pattern.Entries(&w.p)+freeFill/10
	q.A = slices.Clone(q.A)
	for i, a := range matrices(&w.p) {
		if root, ok := aligned[i]; ok {
			a = sdp.Matrix{root}
		} else {
			a = transform(a, bases)
		}
		if room -= len(a); room < 0 {
			return false
		}
		*matrixOf(&q, i) = a
	}
	w.p = q
	w.record(newBases(bases))
	return w.faceOfX(w.cushion(bases))
}

// newBases is the reduction to the basis of each block that has one.
type newBases map[int]*basis

func (n newBases) forward(e *dense.Engine, start sdp.Point) sdp.Point { return n.move(e, start, true) }

func (n newBases) back(e *dense.Engine, point sdp.Point, _ float64) (sdp.Point, bool) {
	return n.move(e, point, false), true
}

// move takes point to the new bases in place, or back.
func (n newBases) move(e *dense.Engine, point sdp.Point, forward bool) sdp.Point {
	for _, b := range n {
		b.congruence(e, point.X, dense.Plain, forward)
		b.congruence(e, point.S, dense.Transposed, !forward)
	}
	return point
}

// cushion returns a function that adds δI to S in the blocks of the bases, for the
// largest δ that the tolerance has room for.
//
// The multiplier of aaᵀ grows as the small eigenvalues of S fall. It lands in every
// entry of the block, where its rounding would soon swamp the errors. The iterates have
// eigenvalues as small as the gap over the largest of X, and δ is far above that.
func (w *work) cushion(bases map[int]*basis) func(sdp.Point) {
	var identity sdp.Matrix
	for _, k := range slices.Sorted(maps.Keys(bases)) {
		for j := range w.p.Cone[k].Order {
			if !w.droppedRow[w.rows[k]+j] {
				identity = append(identity, sdp.Entry{Block: k, Row: j, Col: j, Value: 1})
			}
		}
	}
	most := w.Tolerance / 2 / math.Sqrt(float64(len(identity)*len(bases))) // for the residual
	identity = transform(identity, bases)
	cost, offset, one := w.p.C, w.offset, min(1, 1/w.Product(1))
	return func(point sdp.Point) {
		// On a row where S is zero it would hide that no multiplier is large enough.
		if slices.ContainsFunc(identity, func(e sdp.Entry) bool {
			return e.Row != bases[e.Block].links[0].parent && point.S.At(e.Block, e.Row, e.Row) <= 0
		}) {
			return
		}
		allowed := 0.7 * w.Tolerance * (one + 2*math.Abs(cost.Dot(point.X)+offset))
		if delta := min(most, (allowed-point.X.Dot(point.S))/identity.Dot(point.X)); delta > 0 {
			identity.AddTo(point.S, delta)
		}
	}
}

// A basis is the T of one block.
type basis struct {
	block int
	links []link // parents before their children

	// Workspace for transforming matrices: the rows of T, a dense sum, and the places
	// in it that have been written.
	rows    [][]link
	sum     []float64
	touched []int
}

// A link is the entry of T at (parent, child).
type link struct {
	parent, child int
	value         float64
}

// rankOneBasis returns the basis for m and the one entry of TᵀmT, if m = ±aaᵀ to
// rounding for an a with several entries.
func rankOneBasis(m sdp.Matrix) (*basis, sdp.Entry) {
	support := int(math.Sqrt(float64(2 * len(m))))
	if support < 2 || support*(support+1)/2 != len(m) {
		return nil, sdp.Entry{}
	}
	var root sdp.Entry
	last := 0
	for _, e := range m {
		if e.Block != m[0].Block {
			return nil, root
		}
		if last = max(last, e.Row, e.Col); e.Row == e.Col && math.Abs(e.Value) > math.Abs(root.Value) {
			root = e
		}
	}
	if root.Value == 0 {
		return nil, root
	}
	a, heap := make([]float64, last+1), make([]int, 0, support) // a is 1 at the root
	for _, e := range m {
		if other := e.Row + e.Col - root.Row; e.Row == root.Row || e.Col == root.Row {
			a[other], heap = e.Value/root.Value, append(heap, other)
		}
	}
	misfits := func(e sdp.Entry) bool { return difference(e.Value, root.Value*a[e.Row]*a[e.Col]) != 0 }
	if len(heap) != support || slices.ContainsFunc(m, misfits) {
		return nil, root
	}
	rank := func(j int) float64 {
		if j == root.Row {
			return math.Inf(1)
		}
		return math.Abs(a[j])
	}
	slices.SortFunc(heap, func(i, j int) int { return cmp.Or(cmp.Compare(rank(j), rank(i)), i-j) })
	b := &basis{block: root.Block}
	for k := 1; k < support; k++ {
		parent, child := heap[(k-1)/2], heap[k]
		b.links = append(b.links, link{parent, child, -a[child] / a[parent]})
	}
	return b, root
}

func (b *basis) prepare(order int) {
	b.rows, b.sum = make([][]link, order), make([]float64, order*order)
	for j := range b.rows {
		b.rows[j] = append(make([]link, 0, 3), link{j, j, 1})
	}
	for _, l := range b.links {
		b.rows[l.parent] = append(b.rows[l.parent], l)
	}
}

func (b *basis) release() { b.rows, b.sum, b.touched = nil, nil, nil }

// transform returns TᵀaT.
func transform(a sdp.Matrix, bases map[int]*basis) sdp.Matrix {
	var used []*basis
	rest := without(a, func(e sdp.Entry) bool { return bases[e.Block] != nil })
	if len(rest) == len(a) {
		return a
	}
	for _, e := range a {
		if b := bases[e.Block]; b != nil {
			if len(b.touched) == 0 {
				used = append(used, b)
			}
			b.add(e)
		}
	}
	for _, b := range used {
		n := len(b.rows)
		for _, at := range b.touched {
			if b.sum[at] != 0 {
				rest = append(rest, sdp.Entry{Block: b.block, Row: at / n, Col: at % n, Value: b.sum[at]})
				b.sum[at] = 0
			}
		}
		b.touched = b.touched[:0]
	}
	return rest
}

// add adds to the upper triangle of the sum what e and its mirror image become.
func (b *basis) add(e sdp.Entry) {
	for _, u := range b.rows[e.Row] {
		for _, v := range b.rows[e.Col] {
			value := e.Value * u.value * v.value
			switch {
			case e.Row == e.Col && u.child > v.child:
				continue
			case e.Row != e.Col && u.child == v.child:
				value *= 2
			}
			at := min(u.child, v.child)*len(b.rows) + max(u.child, v.child)
			if b.sum[at] == 0 {
				b.touched = append(b.touched, at)
			}
			b.sum[at] = difference(b.sum[at], -value)
		}
	}
}

// congruence sets the block of x to MxMᵀ, where M is T or its transpose, or the
// inverse of that. It does nothing if x is nil.
func (b *basis) congruence(e *dense.Engine, x *cone.Element, op dense.Op, inverse bool) {
	if x == nil {
		return
	}
	// M is a sequence of row operations: row[parent] += value·row[child] for T.
	operations := slices.Clone(b.links)
	for i := range operations {
		l := &operations[i]
		if op == dense.Transposed {
			l.parent, l.child = l.child, l.parent
		}
		if inverse {
			l.value = -l.value
		}
	}
	if inverse != (op == dense.Transposed) {
		slices.Reverse(operations)
	}
	a := dense.Square(x.Cone()[b.block].Order, x.Raw(b.block))
	for _, l := range operations {
		dense.Axpy(l.value, a.Row(l.child), a.Row(l.parent))
	}
	for i := range a.Rows {
		row := a.Row(i)
		for _, l := range operations {
			row[l.parent] += l.value * row[l.child]
		}
	}
	e.MirrorLower(a)
}
