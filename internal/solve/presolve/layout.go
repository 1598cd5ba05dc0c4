package presolve

import (
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

// worthwhile is the share of its n³ work that a block's largest part may keep, for
// splitting it to pay for a second copy of the answer. Under smallOrder that copy
// is free.
const (
	worthwhile = 0.9
	smallOrder = 100
)

// A layout is the reduction that takes the rows of one cone to the blocks of another,
// and leaves out what has been dropped.
type layout struct {
	from, to cone.Cone
	// source lists the rows of each new block. It is nil if the cones are the same.
	source [][]place
	// kept lists which of the old problem's constraints the new one has.
	kept        []int
	constraints int
}

func (l *layout) same() bool { return l.source == nil }

// arrange returns p without the rows and constraints marked as dropped, which have
// no entries, and with a block for each connected part of what is left. Parts of
// one row, and the nonnegative blocks, make one nonnegative block, and the free
// blocks make one too.
func arrange(p *sdp.Problem, droppedRow, droppedConstraint []bool) (*layout, *sdp.Problem) {
	rows := number(p.Cone)
	if droppedRow == nil {
		droppedRow = make([]bool, rows.count())
	}
	root := parts(p, rows)
	size := make([]int, len(root))
	for _, r := range root {
		size[r]++
	}
	for k, b := range p.Cone {
		first, end := rows[k], rows[k+1]
		share := float64(slices.Max(size[first:end])) / float64(b.Order)
		if b.Order > smallOrder && share*share*share > worthwhile && !slices.Contains(droppedRow[first:end], true) {
			for j := first; j < end; j++ {
				root[j], size[j] = first, b.Order
			}
		}
	}

	l := &layout{from: p.Cone, to: make(cone.Cone, 0, len(p.Cone)), source: make([][]place, 0, len(p.Cone)), constraints: len(p.A)}
	target, moved := make([]place, len(root)), false
	room := make([]place, len(root))
	shared := [...]int{cone.Nonnegative: -1, cone.Free: -1}
	for j, at := range rows.all() {
		if droppedRow[j] {
			continue
		}
		k, kind := len(l.to), p.Cone[at.block].Kind
		switch {
		case size[root[j]] == 1:
			if kind != cone.Free {
				kind = cone.Nonnegative
			}
			if shared[kind] < 0 {
				shared[kind] = k
			}
			k = shared[kind]
		case root[j] != j:
			k = target[root[j]].block
		}
		if k == len(l.to) {
			l.to, l.source = append(l.to, cone.Block{Kind: kind}), append(l.source, room[:0:size[root[j]]])
			room = room[size[root[j]]:]
		}
		target[j] = place{k, l.to[k].Order}
		moved = moved || target[j] != at
		l.to[k].Order++
		l.source[k] = append(l.source[k], at)
	}
	if !moved && slices.Equal(l.from, l.to) {
		l.to, l.source = l.from, nil
	}
	return l, l.rewrite(p, rows, target, droppedConstraint)
}

// rewrite returns p with each row at its target.
func (l *layout) rewrite(p *sdp.Problem, rows numbering, target []place, dropped []bool) *sdp.Problem {
	var pool sdp.Matrix
	if !l.same() {
		pool = make(sdp.Matrix, 0, pattern.Entries(p))
	}
	move := func(a sdp.Matrix) sdp.Matrix {
		if l.same() {
			return a
		}
		for _, e := range a {
			i, j := rows.of(e)
			pool = append(pool, sdp.Entry{Block: target[i].block, Row: target[i].row, Col: target[j].row, Value: e.Value})
		}
		return slices.Clip(pool[len(pool)-len(a):])
	}
	q := &sdp.Problem{Cone: l.to, C: move(p.C), A: make([]sdp.Matrix, 0, len(p.A)), B: make([]float64, 0, len(p.A))}
	l.kept = make([]int, 0, len(p.A))
	for i, a := range p.A {
		if dropped == nil || !dropped[i] {
			q.A, q.B, l.kept = append(q.A, move(a)), append(q.B, p.B[i]), append(l.kept, i)
		}
	}
	return q
}

// forward keeps principal submatrices of X and S, so an interior point stays one.
func (l *layout) forward(_ *dense.Engine, start sdp.Point) sdp.Point {
	part := sdp.Point{X: start.X, Y: make([]float64, len(l.kept)), S: start.S}
	for at, i := range l.kept {
		part.Y[at] = start.Y[i]
	}
	if !l.same() {
		part.X, part.S = l.to.Zero(), l.to.Zero()
		l.transfer(start.X, part.X, false)
		l.transfer(start.S, part.S, false)
	}
	return part
}

func (l *layout) back(_ *dense.Engine, part sdp.Point, _ float64) (sdp.Point, bool) {
	whole := sdp.Point{X: l.scatter(part.X), S: l.scatter(part.S)}
	if part.S != nil {
		whole.Y = make([]float64, l.constraints)
		for at, i := range l.kept {
			whole.Y[i] = part.Y[at]
		}
	}
	return whole, true
}

// scatter returns part in the old cone, with zeros where rows were dropped.
func (l *layout) scatter(part *cone.Element) *cone.Element {
	if part == nil || l.same() {
		return part
	}
	whole := l.from.Zero()
	l.transfer(whole, part, true)
	return whole
}

// transfer copies entries from whole to part, or back.
func (l *layout) transfer(whole, part *cone.Element, back bool) {
	for k, source := range l.source {
		for i, at := range source {
			long, offset := whole.Row(at.block, at.row)
			short, first := part.Row(k, i)
			for j := range short {
				if column := source[first+j].row - offset; back {
					long[column] = short[j]
				} else {
					short[j] = long[column]
				}
			}
		}
	}
}
