package schur

// flopsPerCycle is what a large factorisation gets from one core, and
// entriesPerCycle what a triangular solve does.
const flopsPerCycle, entriesPerCycle = 24, 1

// Cycles estimates the processor cycles of forming and factoring M with one [Term]
// in each block, and of one solve with its right-hand side.
func (m *Matrix) Cycles() (factor, solve float64) {
	order := float64(len(m.rank))
	flops, entries := choleskyFlops(len(m.rank)), order*order/2
	if m.symbolic != nil {
		flops, entries = m.symbolic.Flops(), float64(m.symbolic.Nonzeros())
	}
	factor, solve = flops/flopsPerCycle+2*entries, 2*entries/entriesPerCycle
	for k := range m.blocks {
		factor += m.blocks[k].cycles
		solve += 4 * float64(len(m.blocks[k].a.Col))
	}
	return factor, solve
}

// Cycles is [Matrix.Cycles] for a basis, of two passes.
func (b *Basis) Cycles() (factor, solve float64) {
	rows, entries := float64(b.q.Rows), float64(len(b.q.Data))
	return entries * (8 + 3*rows/flopsPerCycle), 2 * (entries + 2*rows*rows) / entriesPerCycle
}

// BlockCycles estimates the processor cycles that block k takes for each [Term], and
// by [Matrix.AddWeighted].
func (m *Matrix) BlockCycles(k int) (term, weighted float64) {
	b := &m.blocks[k]
	size, triangle := float64(b.size()), float64(b.Order)*float64(b.Order+1)/2
	return b.cycles, triangle * (size*size/flopsPerCycle + 2*size + float64(len(b.terms.f.Start))/8)
}
