package presolve

import (
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/sparse"
)

// mergePairs eliminates the free variables that are written as the difference of two
// nonnegative ones. Such a pair leaves S no interior, and its halves drift to
// infinity together.
func (w *work) mergePairs() bool {
	return w.removeVariables(w.findPairs(), "pairs of opposite inequalities state equations that contradict each other")
}

// removeVariables eliminates what it can of some scalar variables, and drops their rows.
func (w *work) removeVariables(free []variable, contradiction string) bool {
	if len(free) == 0 {
		return false
	}
	el := w.eliminate(free)
	if len(el.gone) == 0 && el.unbounded == nil {
		return false
	}
	el.commit(contradiction)
	marked := make([]bool, w.rows.count())
	for _, v := range el.gone {
		if marked[w.rows[v.at.block]+v.at.lo] = true; v.ratio != 0 {
			marked[w.rows[v.twin.block]+v.twin.lo] = true
		}
	}
	w.dropRows(marked)
	return true
}

// findPairs returns the pairs of scalar rows whose entries, in C and in every
// constraint, are in one negative ratio.
func (w *work) findPairs() []variable {
	joined := make([]bool, w.rows.count())
	for _, a := range matrices(&w.p) {
		for _, e := range a {
			if row, col := w.rows.of(e); row != col {
				joined[row], joined[col] = true, true
			}
		}
	}
	for j, at := range w.rows.all() {
		joined[j] = joined[j] || !w.basic(at.block)
	}
	if !slices.Contains(joined, false) {
		return nil
	}
	columns := sparse.Group(len(joined), func(emit func(int32, coefficient)) {
		for i, a := range matrices(&w.p) {
			for _, e := range a {
				if row, _ := w.rows.of(e); !joined[row] {
					emit(int32(row), coefficient{i, e.Value})
				}
			}
		}
	})

	type key struct {
		hash     uint64
		positive bool
	}
	type half struct {
		column []coefficient
		at     position
	}
	var pairs []variable
	waiting := map[key][]half{}
	for j, at := range w.rows.all() {
		column := columns.At(int32(j))
		if len(column) == 0 || column[len(column)-1].matrix == objective {
			continue
		}
		this := half{column, position{at.block, at.row, at.row}}
		own := key{positive: column[0].value > 0}
		for _, c := range column {
			own.hash += signature(c.matrix, c.value/column[0].value)
		}
		opposite := key{own.hash, !own.positive}
		if others := waiting[opposite]; len(others) > 0 && parallel(others[0].column, column) {
			ratio := -column[0].value / others[0].column[0].value
			pairs = append(pairs, variable{at: others[0].at, twin: this.at, ratio: ratio})
			waiting[opposite] = others[1:]
		} else {
			waiting[own] = append(waiting[own], this)
		}
	}
	return pairs
}

func parallel(u, v []coefficient) bool {
	ratio := v[0].value / u[0].value
	return slices.EqualFunc(u, v, func(a, b coefficient) bool {
		return a.matrix == b.matrix && math.Abs(ratio*a.value-b.value) <= 0x1p-50*math.Abs(b.value)
	})
}
