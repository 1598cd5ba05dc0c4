package cluster

import (
	"github.com/conepath/conepath/internal/linalg/cyclic"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/schur"
)

// deal cuts the columns of M into strips, and returns their ends, after a zero. The ranks take them
// in turn, and those of one round cost about the same.
//
// A rank could form just the tiles that it keeps. But most formulas spend much on a column before
// they give any entry of it, and a few columns may cost more than all the rest.
func deal(cycles []float64, ranks int) []int {
	order, cuts := len(cycles), []int{0}
	width := cyclic.StripWidth(order, ranks)
	for lo := 0; lo < order; lo = cuts[len(cuts)-1] {
		for span := min(order-lo, ranks*width); ; span -= max(1, span/16) {
			if round := schur.Divide(cycles, lo, lo+span, ranks); widest(round) <= width {
				cuts = append(cuts, round[1:]...)
				break
			}
		}
	}
	return cuts
}

func widest(cuts []int) (width int) {
	for t := range cuts[1:] {
		width = max(width, cuts[t+1]-cuts[t])
	}
	return width
}

// assemble forms M, a round at a time, and its diagonal too. It reports false if a rank wants to stop.
func (a *share) assemble(e *dense.Engine) bool {
	rank, ranks := a.Place()
	clear(a.diagonal)
	for cuts := a.cuts; len(cuts) > 1; cuts = cuts[ranks:] {
		var strip dense.Matrix
		if lo, hi := cuts[rank], cuts[rank+1]; lo < hi {
			done := a.times.spend(Assembly)
			strip = a.strips.Form(e, lo, hi, a.room)
			for j := range strip.Cols {
				a.diagonal[lo+j] = strip.At(j, j)
			}
			done()
		}
		if !a.deliver(strip, cuts[:ranks+1]) {
			return false
		}
	}
	return true
}

// deliver takes each strip of a round to the ranks that keep its tiles.
func (a *share) deliver(strip dense.Matrix, cuts []int) bool {
	defer a.times.spend(Communication)()
	rank, ranks := a.Place()
	order, lo, hi := a.strips.Order(), cuts[rank], cuts[rank+1]
	out, outCounts, inCounts, total := a.out[:0], make([]int, ranks), make([]int, ranks), 0
	for other := range ranks {
		part := a.Part(cuts[other], order, cuts[other], cuts[other+1])
		inCounts[other], total = part.Rows*part.Cols, total+part.Rows*part.Cols

		rows, cols := cyclic.Axes(a.Rows.Tile, other, ranks)
		if before := len(out); cols.Before(lo) < cols.Before(hi) {
			for top, bottom := range rows.Runs(lo, order) {
				for i := top; i < bottom; i++ {
					for left, right := range cols.Runs(lo, hi) {
						out = append(out, strip.Row(i - lo)[left-lo:right-lo]...)
					}
				}
			}
			outCounts[other] = len(out) - before
		}
	}
	if halted, _ := a.agree(false); halted {
		return false
	}
	in := a.room[:total] // which the strip has left
	a.Exchange(out, outCounts, in, inCounts)
	for other := range ranks {
		part := a.Part(cuts[other], order, cuts[other], cuts[other+1])
		for i := range part.Rows {
			in = in[copy(part.Row(i), in):]
		}
	}
	return true
}
