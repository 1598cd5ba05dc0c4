package schur

// FlopsPerCycle is what a large product or factorisation gets from one core, in the
// rough models that choose between formulas. Only ratios of their estimates matter.
const FlopsPerCycle = 24

// Cycles estimates the processor cycles of forming M with one [Term] in each block,
// and of forming one right-hand side.
func (m *Matrix) Cycles() (assemble, rightSide float64) {
	for k := range m.blocks {
		assemble += m.blocks[k].cycles
		rightSide += 4 * float64(len(m.blocks[k].a.Col))
	}
	return assemble, rightSide
}

// BlockCycles estimates the processor cycles that block k takes for each [Term], and
// by its K.
func (m *Matrix) BlockCycles(k int) (term, weighted float64) {
	b := &m.blocks[k]
	size, triangle := float64(b.size()), float64(b.Order)*float64(b.Order+1)/2
	return b.cycles, triangle * (size*size/FlopsPerCycle + 2*size + float64(len(b.terms.f.Start))/8)
}
