package presolve

import (
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// worthwhile is the share of its n³ work that a block's largest part may keep, for
// splitting it to pay for a second copy of the answer. Under smallOrder that copy
// is free.
const (
	worthwhile = 0.9
	smallOrder = 100
)

// A layout takes the rows of one cone to the blocks of another.
type layout struct {
	from, to cone.Cone
	// source lists the rows of each new block. It is nil if the cones are the same.
	source [][]place
}

func (l *layout) same() bool { return l.source == nil }

// arrange returns p without the rows and constraints marked as dropped, which have
// no entries, and with a block for each connected part of what is left. Parts of
// one row, and the nonnegative blocks, make one nonnegative block.
func arrange(p *sdp.Problem, droppedRow, droppedConstraint []bool) (*layout, *sdp.Problem) {
	rows := number(p.Cone)
	if droppedRow == nil {
		droppedRow = make([]bool, rows.count())
	}
	root := components(p, rows)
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

	l := &layout{from: p.Cone, source: [][]place{}}
	target, scalars, moved := make([]place, len(root)), -1, false
	for j, at := range rows.all() {
		if droppedRow[j] {
			continue
		}
		k, kind := len(l.to), cone.PSD
		switch {
		case size[root[j]] == 1:
			if scalars < 0 {
				scalars = k
			}
			k, kind = scalars, cone.Nonnegative
		case root[j] != j:
			k = target[root[j]].block
		}
		if k == len(l.to) {
			l.to, l.source = append(l.to, cone.Block{Kind: kind}), append(l.source, nil)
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
		pool = make(sdp.Matrix, 0, countEntries(p))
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
	for i, a := range p.A {
		if dropped == nil || !dropped[i] {
			q.A, q.B = append(q.A, move(a)), append(q.B, p.B[i])
		}
	}
	return q
}

// gather returns new copies of the parts of X and S that the layout keeps. They
// are principal submatrices, so an interior point stays one.
func (l *layout) gather(point sdp.Point) sdp.Point {
	if l.same() {
		return point.Clone()
	}
	part := sdp.Point{X: l.to.Zero(), Y: slices.Clone(point.Y), S: l.to.Zero()}
	l.transfer(point.X, part.X, false)
	l.transfer(point.S, part.S, false)
	return part
}

// scatter writes X and S of part to their places in whole.
func (l *layout) scatter(whole, part sdp.Point) {
	l.transfer(whole.X, part.X, true)
	l.transfer(whole.S, part.S, true)
}

// transfer copies entries from whole to part, or back.
func (l *layout) transfer(whole, part *cone.Element, back bool) {
	for k, source := range l.source {
		raw := part.Raw(k)
		for i, at := range source {
			switch {
			case l.to[k].Kind == cone.PSD:
				row := whole.Raw(at.block)[at.row*l.from[at.block].Order:]
				transferRow(row, raw[i*len(source):], source, back)
			case back:
				whole.Set(at.block, at.row, at.row, raw[i])
			default:
				raw[i] = whole.At(at.block, at.row, at.row)
			}
		}
	}
}

func transferRow(whole, part []float64, source []place, back bool) {
	for j, at := range source {
		if back {
			whole[at.row] = part[j]
		} else {
			part[j] = whole[at.row]
		}
	}
}
