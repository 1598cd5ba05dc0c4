package schur

import "math"

// A formula is a way to compute Aᵢ • (UAⱼV) for a panel of constraints j and
// all i from the panel's first on.
type formula int

const (
	// byEntries pairs each entry of Aᵢ with each entry of Aⱼ.
	byEntries formula = iota
	// byRun is byEntries where the Aⱼ are consecutive entries of the diagonal, as in
	// max-cut, so that it runs along rows of U and V.
	byRun
	// byTerms pairs each entry of Aᵢ with each term of Aⱼ, a vector lane for each j.
	byTerms
	// byPositions samples UAⱼV term by term, and applies the constraints to the
	// samples. It suits constraints that share their positions.
	byPositions
	// byProducts does the same with a matrix product for each Aⱼ of many terms.
	byProducts
)

// A panel is the constraints lo to hi of a block, and their cheapest formula.
type panel struct {
	block, lo, hi int
	formula       formula
	cycles        float64
}

const (
	// lanes is the width of a panel of a vector formula: four AVX-512 registers.
	lanes = 32
	// maxWidth is the width of a panel that goes entry by entry.
	maxWidth = 512
	// tasksPerThread leaves the scheduler room to mend a wrong estimate.
	tasksPerThread = 8
	// minTaskCycles is the least work worth handing to another thread.
	minTaskCycles = 1.5e5
)

// plan cuts the columns of M into ranges of about equal cost, and returns the
// panels of each.
func plan(order int, blocks []block, threads int) [][]panel {
	cycles, total := make([]float64, order), 0.0
	for k := range blocks {
		b := &blocks[k]
		for _, p := range b.form.panels(nil, b, k, 0, b.size()) {
			total, b.cycles = total+p.cycles, b.cycles+p.cycles
			for _, r := range b.a.Row[p.lo:p.hi] {
				cycles[r] += p.cycles / float64(p.hi-p.lo)
			}
		}
	}
	share := max(total/float64(tasksPerThread*threads), minTaskCycles)
	if threads == 1 {
		share = total
	}
	// A range ends with a full panel, unless that makes it far too long.
	task, count, sum, start := make([]int, order), 0, 0.0, 0
	for r := range order {
		task[r] = count
		if sum += cycles[r]; sum >= share && (r+1-start)%lanes == 0 || sum >= 3*share {
			count, sum, start = count+1, 0, r+1
		}
	}
	tasks := make([][]panel, count+1)
	for k := range blocks {
		b := &blocks[k]
		for lo, hi := 0, 0; lo < b.size(); lo = hi {
			t := task[b.a.Row[lo]]
			for hi < b.size() && task[b.a.Row[hi]] == t {
				hi++
			}
			tasks[t] = b.form.panels(tasks[t], b, k, lo, hi)
		}
	}
	return tasks
}

func (square) panels(list []panel, b *block, k, lo, hi int) []panel {
	for first := len(list); lo < hi; {
		// A panel runs as long as its constraint of most terms, so it holds like ones.
		end, least, most := lo, b.terms.count(lo), 0
		for ; end < min(hi, lo+lanes); end++ {
			least, most = min(least, b.terms.count(end)), max(most, b.terms.count(end))
			if most > 4*least+lanes {
				break
			}
		}
		p := b.cheapest(k, lo, end)
		if last := len(list) - 1; last >= first && b.extends(list[last], p) {
			list[last].hi, list[last].cycles = end, list[last].cycles+p.cycles
		} else {
			list = append(list, p)
		}
		lo = end
	}
	return list
}

// extends reports whether two neighbouring panels are better as one.
func (b *block) extends(first, second panel) bool {
	return first.formula == second.formula && second.hi-first.lo <= maxWidth &&
		(first.formula == byEntries || first.formula == byRun && b.isRun(first.hi-1, second.lo+1))
}

// isRun reports whether the constraints lo to hi are consecutive entries of the diagonal.
func (b *block) isRun(lo, hi int) bool {
	first := b.a.Start[lo]
	for t, position := range b.a.Col[first:b.a.Start[hi]] {
		if t == hi-lo || position != b.a.Col[first]+int32(t) || int(position) >= b.Order {
			return false
		}
	}
	return true
}

// cheapest returns the panel lo to hi of block k, with the formula that takes
// the fewest processor cycles by a rough model.
func (b *block) cheapest(k, lo, hi int) panel {
	var (
		n       = float64(b.Order)
		entries = float64(b.a.Start[hi] - b.a.Start[lo])
		later   = float64(len(b.a.Col) - int(b.a.Start[lo])) // the entries of all the Aᵢ
		rows    = float64(b.size() - lo)
		vectors = float64((hi - lo + 7) / 8)

		depth, factors, products float64
	)
	for j := lo; j < hi; j++ {
		count := b.terms.count(j)
		depth = max(depth, float64(count))
		factors += float64(b.terms.nonzeros(j))*n/6 + 60*float64(count)
		sample, _ := b.SampleCost(count)
		products += sample + float64(b.Touched)
	}
	pair := 2 + 3*vectors // an entry against a term in each lane
	tables := factors + depth*n*vectors*12
	apply := b.Share() * later * (1 + vectors)
	positions := float64(b.Touched)
	if b.complex != nil { // its terms are halves, and need the twins of the positions
		positions = math.Inf(1)
	}
	run := math.Inf(1)
	if b.isRun(lo, hi) {
		run = later * (30 + 4*vectors)
	}
	p := panel{block: k, lo: lo, hi: hi}
	for f, cycles := range [...]float64{
		byEntries:   later * (4*entries + 10),
		byRun:       run,
		byTerms:     tables + depth*(later*pair+rows*vectors*2),
		byPositions: tables + depth*positions*(pair+vectors*2) + apply,
		byProducts:  factors + products + apply,
	} {
		if f == 0 || cycles < p.cycles {
			p.formula, p.cycles = formula(f), cycles
		}
	}
	p.cycles += rows * float64(10+hi-lo) // adding to M
	return p
}

// FlopsPerCycle is what a large product or factorisation gets from one core, in the
// rough models that choose between formulas. Only ratios of their estimates matter.
const FlopsPerCycle = 24

// Cycles estimates the processor cycles of forming M with one [Term] in each block,
// and of forming one right-hand side.
func (m *Matrix) Cycles() (assemble, rightSide float64) {
	assemble, rightSide = m.small.cycles, 4*m.small.touches
	for _, k := range m.small.others {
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
