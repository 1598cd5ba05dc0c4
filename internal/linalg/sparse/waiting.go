package sparse

import (
	"cmp"
	"slices"
)

// Waiting may cost a factor these many times the operations and the entries.
const waitingFlops, waitingEntries = 4, 1.7

// AnalyzeWaiting is [AnalyzeBordered] in which variable border+j, if waits[j], follows all its
// neighbours before the border, unless that costs far more. It reports whether they do. Their edges
// must be cliques of two, with the border's variable second.
func AnalyzeWaiting(n int, cliques [][]int32, border, late int, waits []bool) (_ *Symbolic, waited bool) {
	order := borderedOrder(n, cliques, late)
	s := newSymbolic(cliques, Inverse(order))
	if slices.Contains(waits, true) {
		rank, turn := Inverse(order), make([]int, n)
		for v, r := range rank {
			turn[v] = 2 * int(r)
		}
		for _, c := range cliques {
			if j := int(c[len(c)-1]) - border; len(c) == 2 && j >= 0 && j < len(waits) && waits[j] {
				turn[c[1]] = max(turn[c[1]], 2*int(rank[c[0]])+1)
			}
		}
		slices.SortStableFunc(order, func(u, v int32) int { return cmp.Compare(turn[u], turn[v]) })
		if t := newSymbolic(cliques, Inverse(order)); t.flops <= waitingFlops*s.flops && float64(t.nonzeros) <= waitingEntries*float64(s.nonzeros) {
			s, waited = t, true
		}
	}
	if border < n {
		s.sortSupernodes(int32(border), int32(late))
	}
	s.findRows(cliques)
	return s, waited
}
