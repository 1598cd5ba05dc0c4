package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// A reading gives the value of each coordinate, or is nil if they are not determined. It is a
// function because a block that is known by its factor may be too large to write out.
type reading func(k int) float64

func (r reading) at(k int) float64 {
	if r == nil {
		return math.NaN()
	}
	return r(k)
}

// A blockReading gives entry (i, j) of a block of X.
type blockReading func(block, i, j int) float64

// read returns the X and y of a result, in the blocks of c.cone. X is nil if the result has none.
// Later changes to the result do not affect it.
func (c *Compiled) read(result sdp.Result) (x blockReading, y []float64, err error) {
	rewritten := c.rewriting != nil && !c.rewriting.Same()
	switch point := result.Point; {
	case point.X != nil:
		if err = c.Problem.ValidatePoint(point); err == nil {
			if rewritten {
				point = c.rewriting.Back(point)
			}
			return point.X.Clone().At, point.Y, nil
		}
	case result.Factored != nil && !rewritten:
		if err = c.Problem.ValidateFactored(*result.Factored); err == nil {
			return readFactored(*result.Factored), result.Factored.Y, nil
		}
	default:
		return nil, nil, nil
	}
	return nil, nil, fmt.Errorf("model: the result is not one of the compiled problem: %w", err)
}

func readFactored(f sdp.FactoredPoint) blockReading {
	factors, listed := map[int]dense.Matrix{}, make(map[[3]int]float64, len(f.X))
	for k, r := range f.R {
		if r != nil {
			factor := dense.Matrix(r.RawMatrix())
			factor.Data = slices.Clone(factor.Data)
			factors[k] = factor
		}
	}
	for _, e := range f.X {
		listed[[3]int{e.Block, max(e.Row, e.Col), min(e.Row, e.Col)}] += e.Value
	}
	return func(block, i, j int) float64 {
		if r, factored := factors[block]; factored {
			return dense.Dot(r.Row(i), r.Row(j))
		}
		return listed[[3]int{block, max(i, j), min(i, j)}]
	}
}

// unpack returns the variables z and the multipliers w of the program. For a ray, z₀ and w₀ are 0 and not 1.
func (c *Compiled) unpack(x blockReading, y []float64, one float64) (z, w reading) {
	variables := make([]float64, c.program.variables.end())
	variables[constant] = one
	for i, col := range c.columns {
		variables[col] = y[i]
	}
	loose := make(map[int32]float64, len(c.linear)+len(c.pivots)) // the multipliers that have no block of their own
	for _, r := range c.linear {
		loose[r.row] += r.sign * x(r.block, r.index, r.index)
	}
	w = func(row int) float64 {
		if row == objectiveRow {
			return one
		}
		k := c.program.multipliers.find(int32(row))
		if g := &c.program.multipliers[k]; g.isBlock() {
			i, j := g.place(row)
			return x(c.blocks[k], i, j)
		}
		return loose[int32(row)]
	}
	// The row of a pivot gives its variable, and its column, which is the dual's equality, gives its multiplier.
	for _, p := range slices.Backward(c.pivots) {
		for _, e := range p.inRow {
			variables[p.col] -= e.value / p.value * variables[e.col] * c.parameters[e.parameter]
		}
		for _, e := range p.inColumn {
			loose[p.row] -= e.value / p.value * w(int(e.row)) * c.parameters[e.parameter]
		}
	}
	return func(col int) float64 { return variables[col] }, w
}
