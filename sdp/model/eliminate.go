package model

import (
	"cmp"
	"math"
	"slices"
)

const (
	// pivotThreshold is how small a pivot may be beside the largest coefficient of
	// its equality. It bounds the coefficients of the substitution.
	pivotThreshold = 0.25
	// maxGrowth is how far a coefficient may outgrow those that its row began with.
	// Without it, eliminating the states of an unstable system compounds its growth.
	maxGrowth = 1e3
	// cancellation is the size, relative to the largest number that went into it,
	// below which a coefficient is taken for the rounding of many updates.
	cancellation = 1e-11

	// Elimination may add fillFactor times the nonzeros and do workFactor times as
	// many updates, beyond allowances within which any model is small.
	fillFactor, fillAllowance = 4, 1 << 16
	workFactor, workAllowance = 16, 1 << 23
)

// A pivot is an equality that was solved for one variable, with the rest of its
// row and column as they were then.
type pivot struct {
	cell
	inRow, inColumn []cell
}

// A tableau is a sparse matrix under Gaussian elimination.
type tableau struct {
	cells      []cell    // a value of zero marks one that is gone
	peak       []float64 // the largest number that went into each cell
	index      map[[3]int32]int
	rows, cols map[int32][]int
	scale      map[int32]float64 // the largest coefficient of each row at the start
}

// eliminate solves equalities of p for variables and substitutes these, shortest
// equality first, within a budget that is linear in the nonzeros. The variables
// must be free. With freeBlock the solver takes equalities as they are, so less work is worth doing.
//
// Presolve eliminates free variables too, and neither can stand in for the other. A
// compiled problem may go to a file or straight to a method, where an equality split
// in two would leave it no interior, and the choice of form needs the size that is
// left. Presolve serves problems that never were a model. Nor do they share a tableau.
// Here one column holds every constant, and an index of the cells lets a pivot cost
// only its updates. Presolve merges sorted matrices, which costs their whole length,
// but needs no index of data that may fill most of memory.
func (p *program) eliminate(freeBlock bool) []pivot {
	if p.multipliers.count(Free) == 0 {
		return nil
	}
	t := tableau{
		index: make(map[[3]int32]int, len(p.cells)),
		rows:  map[int32][]int{}, cols: map[int32][]int{}, scale: map[int32]float64{},
	}
	var equalities []int32
	for _, c := range p.cells {
		if len(t.rows[c.row]) == 0 && c.row != objectiveRow && p.multipliers[p.multipliers.find(c.row)].domain == Free {
			equalities = append(equalities, c.row)
		}
		t.add(c)
		if c.col != constant {
			t.scale[c.row] = max(t.scale[c.row], math.Abs(c.value))
		}
	}
	slices.SortStableFunc(equalities, func(a, b int32) int { return cmp.Compare(len(t.rows[a]), len(t.rows[b])) })

	nonzeros := int64(len(p.cells))
	maxCells, work := (1+fillFactor)*nonzeros+fillAllowance, workFactor*nonzeros+workAllowance
	if freeBlock {
		work /= 16
	}
	var pivots []pivot
	for _, row := range equalities {
		c, largest := t.choose(row)
		cost := int64(len(t.rows[row])-1) * int64(len(t.cols[c.col])-1)
		if largest > 0 && cost <= min(work, maxCells-int64(len(t.cells))) && t.isStable(c, largest) && t.isFixed(c) {
			work -= cost
			pivots = append(pivots, t.pivot(c))
		}
	}
	p.cells = slices.DeleteFunc(t.cells, func(c cell) bool { return c.value == 0 })
	return pivots
}

func (c cell) key() [3]int32 { return [3]int32{c.row, c.col, c.parameter} }

// add adds c to the matrix.
func (t *tableau) add(c cell) {
	k, present := t.index[c.key()]
	if !present {
		k = len(t.cells)
		t.index[c.key()] = k
		t.cells, t.peak = append(t.cells, cell{c.row, c.col, c.parameter, 0}), append(t.peak, 0)
		t.rows[c.row], t.cols[c.col] = append(t.rows[c.row], k), append(t.cols[c.col], k)
	}
	sum := t.cells[k].value + c.value
	t.peak[k] = max(t.peak[k], math.Abs(c.value))
	if math.Abs(sum) < cancellation*t.peak[k] {
		sum = 0
	}
	t.cells[k].value = sum
}

// choose returns, among the large coefficients of a row, the one whose variable
// occurs least often, and the size of the largest. That is 0 if the row has none.
func (t *tableau) choose(row int32) (best cell, largest float64) {
	for _, k := range t.rows[row] {
		if c := t.cells[k]; c.col != constant {
			largest = max(largest, math.Abs(c.value))
		}
	}
	for _, k := range t.rows[row] {
		c := t.cells[k]
		if c.col == constant || c.value == 0 || math.Abs(c.value) < pivotThreshold*largest {
			continue
		}
		order := cmp.Or(len(t.cols[c.col])-len(t.cols[best.col]), cmp.Compare(math.Abs(best.value), math.Abs(c.value)))
		if best.value == 0 || order < 0 {
			best = c
		}
	}
	return best, largest
}

// isStable reports whether a pivot on c keeps every constraint within maxGrowth,
// given the largest coefficient in the row of c.
func (t *tableau) isStable(c cell, largest float64) bool {
	return !slices.ContainsFunc(t.cols[c.col], func(k int) bool {
		below := t.cells[k]
		return below.row != objectiveRow && math.Abs(below.value/c.value)*largest > maxGrowth*t.scale[below.row]
	})
}

// isFixed reports whether a pivot on c serves for all values of the parameters, and leaves the cells
// affine in them. Of its row only the constant may have any, and then its column may have none.
func (t *tableau) isFixed(c cell) bool {
	varies := func(k int) bool { return t.cells[k].parameter != constant && t.cells[k].value != 0 }
	if slices.ContainsFunc(t.rows[c.row], func(k int) bool { return varies(k) && t.cells[k].col != constant }) {
		return false
	}
	return !slices.ContainsFunc(t.rows[c.row], varies) || !slices.ContainsFunc(t.cols[c.col], varies)
}

// pivot removes the row and the column of c, and updates what they cross.
func (t *tableau) pivot(c cell) pivot {
	t.cells[t.index[c.key()]].value = 0
	p := pivot{c, t.take(t.rows[c.row]), t.take(t.cols[c.col])}
	for _, below := range p.inColumn {
		factor := -below.value / c.value
		for _, beside := range p.inRow {
			t.add(cell{below.row, beside.col, below.parameter | beside.parameter, factor * beside.value})
		}
	}
	return p
}

// take removes the listed cells, and returns those that were not gone.
func (t *tableau) take(list []int) []cell {
	var taken []cell
	for _, k := range list {
		if t.cells[k].value != 0 {
			taken = append(taken, t.cells[k])
			t.cells[k].value = 0
		}
	}
	return taken
}
