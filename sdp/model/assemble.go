package model

import (
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// layOut chooses the blocks and the yᵢ of the problem. They do not depend on the parameters' values.
func (c *Compiled) layOut() {
	c.blocks = make([]int, len(c.program.multipliers))
	for k, g := range c.program.multipliers {
		if g.isBlock() {
			c.blocks[k] = len(c.cone)
			c.cone = append(c.cone, g.block())
		}
	}
	occurs := make([]bool, c.program.variables.end())
	for _, e := range c.program.cells {
		occurs[e.col] = true
	}
	for col := constant + 1; col < len(occurs); col++ {
		if occurs[col] {
			c.columns = append(c.columns, int32(col))
		}
	}
	c.placeLinearRows()
}

// placeLinearRows lays out the nonnegative and the free block. An inequality that holds whatever the
// variables is left out. An equality that was not eliminated is free, or else two inequalities.
func (c *Compiled) placeLinearRows() {
	c.places = map[int32]int{}
	blocks := map[cone.Kind]int{}
	add := func(kind cone.Kind, row int32, sign float64) {
		k, exists := blocks[kind]
		if !exists {
			k, blocks[kind] = len(c.cone), len(c.cone)
			c.cone = append(c.cone, cone.Block{Kind: kind})
		}
		c.linear = append(c.linear, linearRow{row, k, c.cone[k].Order, sign})
		c.cone[k].Order++
	}
	for _, e := range c.program.cells {
		if _, placed := c.places[e.row]; placed || e.row == objectiveRow {
			continue
		}
		g := &c.program.multipliers[c.program.multipliers.find(e.row)]
		if g.isBlock() || g.domain != Free && e.col == constant && e.parameter == constant && e.value > 0 {
			continue
		}
		switch c.places[e.row] = len(c.linear); {
		case g.domain != Free:
			add(cone.Nonnegative, e.row, 1)
		case c.cones:
			add(cone.Free, e.row, 1)
		default:
			add(cone.Nonnegative, e.row, 1)
			add(cone.Nonnegative, e.row, -1)
		}
	}
}

// write states the program as max bᵀy subject to C − Σ yᵢAᵢ in the cone, at the model's parameters.
func (c *Compiled) write() {
	p := &sdp.Problem{Cone: slices.Clone(c.cone), A: make([]sdp.Matrix, len(c.columns)), B: make([]float64, len(c.columns))}
	c.conic, c.parameters = p, append([]float64{1}, slices.Concat(c.model.values...)...)
	cells, index, counts := c.program.cells, make([]int32, c.program.variables.end()), make([]int, c.program.variables.end())
	for k, e := range cells {
		if e.row != objectiveRow && (k == 0 || cells[k-1].row != e.row || cells[k-1].col != e.col) {
			counts[e.col]++
		}
	}
	for i, col := range c.columns {
		index[col], p.A[i] = int32(i), slices.Grow(p.A[i], counts[col])
	}
	var targets []sdp.Entry // those of the row at hand
	for row := int32(objectiveRow); len(cells) > 0; {
		e, peak := cell{row: cells[0].row, col: cells[0].col}, 0.0
		for ; len(cells) > 0 && cells[0].row == e.row && cells[0].col == e.col; cells = cells[1:] {
			part := cells[0].value * c.parameters[cells[0].parameter]
			e.value, peak = e.value+part, max(peak, math.Abs(part))
		}
		if math.Abs(e.value) < cancellation*peak { // as constants would: a repeated equality must leave 0 = 0
			e.value = 0
		}
		if e.row != row {
			row, targets = e.row, c.appendTargets(targets[:0], e.row)
		}
		switch {
		case e.row != objectiveRow:
		case e.col == constant:
			c.offset = e.value
		default:
			p.B[index[e.col]] = e.value
		}
		for _, entry := range targets {
			if entry.Value *= e.value; e.col == constant {
				p.C = append(p.C, entry)
			} else {
				entry.Value = -entry.Value
				p.A[index[e.col]] = append(p.A[index[e.col]], entry)
			}
		}
	}
	if len(p.Cone) == 0 { // a problem needs a block: 1 ≥ 0
		p.Cone, p.C = cone.Cone{{Kind: cone.Nonnegative, Order: 1}}, sdp.Matrix{{Value: 1}}
	}
}

// appendTargets appends the entries of the slack that hold a row of the program, each with its factor.
func (c *Compiled) appendTargets(targets []sdp.Entry, row int32) []sdp.Entry {
	if row == objectiveRow {
		return targets
	}
	k := c.program.multipliers.find(row)
	if g := &c.program.multipliers[k]; g.isBlock() {
		entry := sdp.Entry{Block: c.blocks[k], Value: 1}
		if entry.Row, entry.Col = g.place(int(row)); entry.Row != entry.Col {
			entry.Value = 0.5
		}
		return append(targets, entry)
	}
	for i, placed := c.places[row]; placed && i < len(c.linear) && c.linear[i].row == row; i++ {
		r := c.linear[i]
		targets = append(targets, sdp.Entry{Block: r.block, Row: r.index, Col: r.index, Value: r.sign})
	}
	return targets
}
