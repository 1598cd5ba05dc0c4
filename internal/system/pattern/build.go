package pattern

import (
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/sdp"
)

// An entry is a nonzero of the data in the lower triangle of its block.
type entry struct {
	row, col int32
	owner    int32 // a constraint's index, or one of the two below
	position int32
	value    float64
}

const (
	objective = -1 // the entry is C's
	nobody    = -2 // the entry only reserves its position
)

// New lays out a valid problem. The pattern also covers the nonzeros of slack,
// if that is not nil.
func New(p *sdp.Problem, slack *cone.Element) *Data { return layOut(p, byBlock(p, nonzeros(slack))) }

// layOut also gives each of the entries its position.
func layOut(p *sdp.Problem, entries sparse.Lists[entry]) *Data {
	d := &Data{Blocks: make([]Block, len(p.Cone)), B: p.B}
	var diagonal []int32 // which all vectors share
	length := 0
	for k, shape := range p.Cone {
		b := &d.Blocks[k]
		b.Shape, b.Order, b.offset, b.stride, b.twins = shape, shape.Order, length, stride(shape), shape.Kind == cone.Hermitian
		if b.stride > 0 {
			b.number(entries.At(int32(k)))
		} else {
			for len(diagonal) < b.Order {
				diagonal = append(diagonal, int32(len(diagonal)))
			}
			b.Row, b.Col, b.Touched = diagonal[:b.Order:b.Order], diagonal[:b.Order:b.Order], b.Order
		}
		length += len(b.Row)
	}
	d.C = make([]float64, length)
	d.fillVectors(p)
	for k := range d.Blocks {
		b := &d.Blocks[k]
		if b.stride > 0 {
			b.fill(b.Of(d.C), entries.At(int32(k)))
		}
		if !inCones(b) {
			d.apart = append(d.apart, int32(k))
		}
	}
	d.cones = newCones(d)
	return d
}

// stride returns the distance between rows in the storage of a block, or zero if the
// block is stored as a vector.
func stride(shape cone.Block) int {
	if shape.Len() == shape.Order {
		return 0
	}
	return shape.Order
}

// nonzeros lists the entries below the diagonal of s that are not zero.
func nonzeros(s *cone.Element) sdp.Matrix {
	if s == nil {
		return nil
	}
	var list sdp.Matrix
	for k, b := range s.Cone() {
		if stride(b) == 0 {
			continue
		}
		for t, v := range s.Raw(k) {
			if i, j := t/b.Order, t%b.Order; v != 0 && j < i && b.States(i, j) {
				list = append(list, sdp.Entry{Block: k, Row: i, Col: j, Value: v})
			}
		}
	}
	return list
}

// byBlock sorts the nonzeros of the matrix blocks by block, and within a block by owner.
func byBlock(p *sdp.Problem, reserved sdp.Matrix) sparse.Lists[entry] {
	return sparse.Group(len(p.Cone), eachEntry(p, reserved, false))
}

// eachEntry returns a function that emits the nonzeros of the data by owner, each with its block.
// It leaves out the blocks that are vectors, unless all are asked for.
func eachEntry(p *sdp.Problem, reserved sdp.Matrix, all bool) func(emit func(int32, entry)) {
	var matrices []sdp.Matrix
	wanted := make([]bool, len(p.Cone))
	for k, shape := range p.Cone {
		wanted[k] = all || stride(shape) > 0
	}
	if slices.Contains(wanted, true) {
		matrices = append([]sdp.Matrix{reserved, p.C}, p.A...)
	}
	return func(emit func(int32, entry)) {
		for i, a := range matrices {
			for _, e := range a {
				if e.Value == 0 || !wanted[e.Block] {
					continue
				}
				lower := entry{row: int32(max(e.Row, e.Col)), col: int32(min(e.Row, e.Col)), owner: int32(i + nobody), position: int32(e.Row), value: e.Value}
				if p.Cone[e.Block].Kind == cone.Hermitian {
					emitHermitian(emit, int32(e.Block), lower)
				} else {
					emit(int32(e.Block), lower)
				}
			}
		}
	}
}

// number lists the block's positions, and gives each entry its own.
func (b *Block) number(entries []entry) {
	n := b.Order
	room := n + min(len(entries), (b.Shape.Len()-n)/2)
	b.Row, b.Col = make([]int32, n, room), make([]int32, n, room)
	for i := range int32(n) {
		b.Row[i], b.Col[i] = i, i
	}
	for t := range entries {
		entries[t].position = -1
		if e := &entries[t]; e.row == e.col {
			e.position = e.row
		}
	}
	byRow := sparse.Group(n, func(emit func(row, index int32)) {
		for t := range entries {
			emit(entries[t].row, int32(t))
		}
	})
	at := make([]int32, n) // at[j] is the latest position in column j
	var columns []int32
	// Constraints open positions in the first pass, and the rest in the second.
	for _, opener := range []int32{0, nobody} {
		b.Touched = len(b.Row)
		for i := range int32(n) {
			row, first := byRow.At(i), int32(len(b.Row))
			columns = columns[:0]
			for _, t := range row {
				if e := &entries[t]; e.position < 0 && e.owner >= opener && at[e.col] < first {
					at[e.col] = first
					columns = append(columns, e.col)
				}
			}
			slices.Sort(columns)
			for _, j := range columns {
				at[j] = int32(len(b.Row))
				b.Row, b.Col = append(b.Row, i), append(b.Col, j)
			}
			for _, t := range row {
				if e := &entries[t]; e.position < 0 && at[e.col] >= first {
					e.position = at[e.col]
				}
			}
		}
	}
}

// fill stores numbered entries in c and in the block's constraints.
func (b *Block) fill(c []float64, entries []entry) {
	for len(entries) > 0 && entries[0].owner < 0 {
		if e := entries[0]; e.owner == objective {
			c[e.position] = e.value
		}
		entries = entries[1:]
	}
	b.A = dense.Sparse{Col: make([]int32, len(entries)), Val: make([]float64, len(entries))}
	for t, e := range entries {
		if t == 0 || e.owner != entries[t-1].owner {
			b.A.Row, b.A.Start = append(b.A.Row, e.owner), append(b.A.Start, int32(t))
		}
		b.A.Col[t], b.A.Val[t] = e.position, e.value
	}
	b.A.Start = append(b.A.Start, int32(len(entries)))
}

// fillVectors stores the data of the blocks that are vectors, whose rows are their positions.
// They may be very many, so they share their arrays.
func (d *Data) fillVectors(p *sdp.Problem) {
	type cursor struct {
		vector      bool
		owner       int32 // of the last entry, counted from 1
		base        int32 // the block's first entry
		row, number int32 // counts, and then the next places
	}
	at := make([]cursor, len(d.Blocks))
	for k := range at {
		at[k].vector = d.Blocks[k].stride == 0
	}
	for _, e := range p.C {
		if at[e.Block].vector && e.Value != 0 {
			d.C[d.Blocks[e.Block].offset+e.Row] = e.Value
		}
	}
	rows, numbers := int32(len(at)), int32(0) // a block has one start more than it has rows
	for i, a := range p.A {
		for _, e := range a {
			if c := &at[e.Block]; c.vector && e.Value != 0 {
				if c.number, numbers = c.number+1, numbers+1; c.owner != int32(i+1) {
					c.owner, c.row, rows = int32(i+1), c.row+1, rows+1
				}
			}
		}
	}
	row, start, col, val := make([]int32, rows), make([]int32, rows), make([]int32, numbers), make([]float64, numbers)
	rows, numbers = 0, 0
	for k, c := range at {
		lastRow, last := rows+c.row, numbers+c.number
		d.Blocks[k].A = dense.Sparse{
			Row: row[rows:lastRow:lastRow], Start: start[rows : lastRow+1 : lastRow+1], Col: col[numbers:last:last], Val: val[numbers:last:last],
		}
		start[lastRow], at[k] = c.number, cursor{vector: c.vector, base: numbers, row: rows, number: numbers}
		rows, numbers = lastRow+1, last
	}
	for i, a := range p.A {
		for _, e := range a {
			if c := &at[e.Block]; c.vector && e.Value != 0 {
				if c.owner != int32(i+1) {
					row[c.row], start[c.row] = int32(i), c.number-c.base
					c.owner, c.row = int32(i+1), c.row+1
				}
				col[c.number], val[c.number] = int32(e.Row), e.Value
				c.number++
			}
		}
	}
}

// Entries returns the number of entries in C and all the constraints.
func Entries(p *sdp.Problem) int {
	entries := len(p.C)
	for _, a := range p.A {
		entries += len(a)
	}
	return entries
}
