package presolve

import (
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// faceOfS removes the rows of S that are zero because no matrix has their diagonal
// entry. That entry of X can be as large as it likes, so the rest of its row is
// free, and is eliminated. A row that no matrix touches at all is left to
// dropConstant.
//
// The way back solves for the free entries, and then takes the diagonal large enough
// for X to be in the cone.
func (w *work) faceOfS() bool {
	hasDiagonal, marked := make([]bool, w.rows.count()), make([]bool, w.rows.count())
	for _, a := range matrices(&w.p) {
		for _, e := range a {
			row, col := w.rows.of(e)
			marked[row], marked[col] = true, true
			hasDiagonal[row] = hasDiagonal[row] || row == col
		}
	}
	for j, at := range w.rows.all() {
		marked[j] = marked[j] && !hasDiagonal[j] && w.basic(at.block)
	}
	if !slices.Contains(marked, true) {
		return false
	}

	var free []variable
	listed := map[position]bool{}
	for _, a := range matrices(&w.p) {
		for _, e := range a {
			if row, col := w.rows.of(e); (marked[row] || marked[col]) && !listed[positionOf(e)] {
				listed[positionOf(e)] = true
				free = append(free, variable{at: positionOf(e)})
			}
		}
	}
	el := w.eliminate(free)
	if len(el.gone) < len(free) && el.unbounded == nil {
		return false // the data would fill in
	}
	w.FaceOfS, w.singularS = true, w.FaceOfX
	w.record(undo(func(e *dense.Engine, point sdp.Point, _ float64) bool {
		if point.X == nil {
			return true
		}
		amounts, exact := shortfalls(e, point.X, w.rows, marked)
		for j, at := range w.rows.all() {
			if marked[j] {
				point.X.Set(at.block, at.row, at.row, amounts[j])
			}
		}
		return exact
	}))
	el.commit("rows of the slack matrix must be zero, for want of a diagonal entry, and the equations that say so contradict each other")
	w.dropRows(marked)
	return true
}
