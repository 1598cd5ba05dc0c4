package presolve

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/cyclic"
	"github.com/conepath/conepath/internal/linalg/gram"
	"github.com/conepath/conepath/internal/linalg/host/memory"
)

const (
	// leastShift keeps the pivot of a dependent constraint above its rounding error.
	leastShift = 0x1p-45
	// refinements of a least-squares fit make up for the normal equations.
	refinements = 3
	// maxFits bounds the fits of one search, each counted as a pass over the core.
	maxFits = 400
	// leastBatch is the fewest constraints that are tested against a basis at a time.
	leastBatch = 128
)

// suspicion lists the pivots under which a constraint is tested for dependence. The
// shift makes a true zero about 2e-7 times the length of its relation, so a long one
// needs the second pass. The first keeps merely awkward constraints in the basis.
var suspicion = [...]float64{1e-5, 1e-3}

// A relation is a combination of constraints, in the units of a table.
type relation struct {
	constraints  []int
	coefficients []float64
}

// A search finds linear relations among the constraints.
type search struct {
	*work
	*table
	sum    []float64 // a combination of constraints, by column; zero between uses
	effort int       // how many more constraints the fits may pass over
}

// dropDependent removes the constraints that follow from others, and their yᵢ is
// zero. A relation among the Aᵢ that b does not share is a certificate.
func (w *work) dropDependent() error {
	if w.done() || w.Hasty {
		return nil
	}
	s := &search{work: w, table: newTable(w.p.A, w.rows)}
	core := s.peel()
	if len(core) == 0 {
		return nil
	}
	s.sum = make([]float64, len(s.count))
	s.dropRepeated(core)
	if err := s.checkRank(); err != nil {
		return err
	}
	core = s.thin(s.peel())
	s.effort = maxFits * len(core)
	for _, limit := range suspicion {
		s.peel()
		if core = s.left(core); len(core) == 0 || w.done() || !s.dropCombinations(core, limit) {
			break
		}
	}
	return nil
}

// residual returns the length of the combination r, relative to the rounding error
// in forming it, or to 1 if that is less.
func (s *search) residual(r relation) float64 {
	s.add(r)
	squares := 0.0
	for _, i := range r.constraints {
		columns, _ := s.vector(i)
		for _, c := range columns {
			squares, s.sum[c] = squares+s.sum[c]*s.sum[c], 0
		}
	}
	return math.Sqrt(squares) / max(1, floats.Norm(r.coefficients, 2)/64)
}

func (s *search) add(r relation) {
	for k, i := range r.constraints {
		columns, values := s.vector(i)
		for t, c := range columns {
			s.sum[c] += r.coefficients[k] * values[t]
		}
	}
}

// holds reports whether r is a relation among both the Aᵢ and the bᵢ. If it is one
// among the Aᵢ alone, it may be proposed as a certificate.
func (s *search) holds(r relation, propose bool) bool {
	if !s.tolerates(s.residual(r)) {
		return false
	}
	misfit, terms := 0.0, 1.0
	for k, i := range r.constraints {
		b := r.coefficients[k] * s.p.B[i] / s.norm[i]
		misfit, terms = misfit+b, terms+math.Abs(b)
	}
	if s.tolerates(math.Abs(misfit) / terms) {
		return true
	}
	if !propose {
		return false
	}
	s.proposeY("the constraint matrices are linearly dependent, and their right-hand sides contradict that", func(y []float64) {
		for k, i := range r.constraints {
			y[i] = r.coefficients[k] / s.norm[i] / misfit
		}
	})
	return false
}

func (s *search) drop(i int) {
	s.settle(i)
	s.dropConstraint(i)
}

// startY returns the starting yᵢ in the units of the table.
func (s *search) startY(i int) float64 {
	if s.Start == nil {
		return 0
	}
	return s.Start.Y[i] * s.norm[i]
}

// shiftStart subtracts α times r from the starting y, which leaves Aᵀy as it is. It
// is this reduction's way forward; the way back is the layout's, which sets yᵢ = 0.
func (s *search) shiftStart(alpha float64, r relation) {
	if s.Start == nil {
		return
	}
	for k, i := range r.constraints {
		s.Start.Y[i] -= alpha * r.coefficients[k] / s.norm[i]
	}
}

// dropRepeated removes the constraints that are multiples of another, in linear
// time however many there are.
func (s *search) dropRepeated(core []int) {
	type original struct {
		index int
		sign  float64
	}
	seen := make(map[uint64]original, len(core))
	for _, i := range core {
		columns, values := s.vector(i)
		sign, hash := math.Copysign(1, values[slices.Index(columns, slices.Min(columns))]), uint64(0)
		for t, c := range columns {
			hash += signature(int(c), sign*values[t])
		}
		first, ok := seen[hash]
		if !ok {
			seen[hash] = original{i, sign}
		} else if r := (relation{[]int{i, first.index}, []float64{1, -sign * first.sign}}); s.holds(r, true) {
			s.shiftStart(s.startY(i), r)
			s.drop(i)
		}
	}
}

// checkRank refuses a problem whose Schur matrix cannot fit however many of its
// constraints are dependent, before a long search for them. A constraint with a
// position that no earlier one has is independent of those, and constraints that
// meet in a connected part of the cone make a dense part of the Schur matrix.
func (s *search) checkRank() error {
	if cyclic.Held(len(s.p.A))/2 <= float64(s.Memory) {
		return nil
	}
	root, seen := components(&s.p, s.rows), make([]bool, len(s.count))
	rank := make([]int, len(root))
	for i, a := range s.p.A {
		if len(a) == 0 {
			continue
		}
		columns, _ := s.vector(i)
		if t := slices.IndexFunc(columns, func(c int32) bool { return !seen[c] }); t >= 0 {
			row, _ := s.rows.of(a[t])
			rank[root[row]]++
		}
		for _, c := range columns {
			seen[c] = true
		}
	}
	if k := slices.Max(rank); cyclic.Held(k)/2 > float64(s.Memory) {
		const forMatrix = 0.8 // of the memory, as a guess: the method's other needs are not known yet
		return &memory.Error{Need: cyclic.Held(k), Limit: s.Memory,
			Reason: fmt.Sprintf("at least %d independent constraints share a block, so the Schur matrix is dense and of that order%s", k, cyclic.Advice(len(s.p.A), forMatrix*float64(s.Memory)))}
	}
	return nil
}

// thin tests the core in batches against the constraints that are left of the batches
// before, and returns the rest once that can be factored whole. So no Gram matrix is of
// an order much above the rank, however many constraints there are. At full rank the
// batches double, and add at most a seventh to a dense factorisation.
func (s *search) thin(core []int) []int {
	if len(core) <= 2*leastBatch {
		return core
	}
	// Constraints in crowded positions fill the Gram matrix, so they go while the basis
	// is small. Ties are shuffled, since neighbours tend to be nearly parallel.
	crowd := make([]int, len(s.alive))
	for _, i := range core {
		columns, _ := s.vector(i)
		for _, c := range columns {
			crowd[i] = max(crowd[i], bits.Len32(uint32(s.count[c])))
		}
	}
	slices.SortFunc(core, func(i, j int) int {
		return cmp.Or(crowd[j]-crowd[i], cmp.Compare(mix(uint64(i)), mix(uint64(j))))
	})
	s.effort = maxFits * len(core)
	least := max(leastBatch, int(math.Sqrt(float64(len(s.count))))) // a batch costs a pass over the columns
	for basis := []int(nil); ; {
		batch := max(least, len(basis))
		if len(basis)+len(core) <= 2*(len(basis)+batch) || s.done() {
			return append(basis, core...)
		}
		basis, core = append(basis, core[:batch]...), core[batch:]
		s.dropCombinations(basis, suspicion[0])
		basis = s.left(basis)
	}
}

// left returns the listed constraints that are still in question.
func (s *search) left(list []int) []int {
	return slices.DeleteFunc(list, func(i int) bool { return !s.alive[i] })
}

// factor factors g without the constraints that are left out, with the least shift
// that succeeds, and reports whether there is one that limit can see past.
func factor(g *gram.Matrix, limit float64, leftOut []bool) bool {
	for shift := leastShift; shift < limit*limit; shift *= 16 {
		if g.Factor(shift, leftOut) == nil {
			return true
		}
	}
	return false
}

// suspects factors the Gram matrix of core, and returns the places whose pivots are
// under limit. It reports whether a higher limit would find more.
func (s *search) suspects(core []int, limit float64) (g *gram.Matrix, places []int, more bool) {
	vectors := make([]gram.Vector, len(core))
	for place, i := range core {
		vectors[place].Columns, vectors[place].Values = s.vector(i)
	}
	g, err := gram.New(s.engine, vectors, s.Memory)
	if err != nil || !factor(g, limit, nil) {
		return g, nil, err == nil // a problem that is too large is refused after presolve
	}
	for place := range core {
		if d := g.Distance(place); d < limit {
			places = append(places, place)
		} else if d < suspicion[len(suspicion)-1] {
			more = true
		}
	}
	return g, places, more
}

// dropCombinations removes the constraints of core with a pivot under limit that prove
// dependent, and may reorder core. It reports whether a higher limit might find more.
func (s *search) dropCombinations(core []int, limit float64) bool {
	g, places, more := s.suspects(core, limit)
	// After two constraints that are nearly parallel, a third in their plane has a long
	// relation, and passes for independent. Pivoting puts it between them.
	if more && g.Reorder(core) {
		g, places, more = s.suspects(core, limit)
	}
	suspect := make([]bool, len(core))
	for _, place := range places {
		suspect[place] = true
	}
	if len(places) == 0 || !factor(g, limit, suspect) {
		return more
	}

	// One random combination of the suspects tests them all. If it fails, each half
	// is tried on its own. Few certificates may be refused, and a short one has the best
	// chance.
	moved := make([]float64, len(core))
	var test func(group []int)
	test = func(group []int) {
		if s.effort -= len(core); s.effort < 0 || s.done() {
			return
		}
		weights := make([]float64, len(core))
		for _, place := range group {
			weights[place] = 1 + float64(mix(uint64(place+1))>>11)/(1<<53)
		}
		if s.holds(s.complete(g, relation{core, weights}, suspect), len(group) == 1 || s.refusals == 0) {
			for _, place := range group {
				moved[place] = s.startY(core[place])
				s.drop(core[place])
			}
		} else if len(group) > 1 {
			test(group[:len(group)/2])
			test(group[len(group)/2:])
		}
	}
	test(places)
	if s.Start != nil {
		s.shiftStart(1, s.complete(g, relation{core, moved}, suspect))
	}
	return more
}

// complete chooses the coefficients of r that are not fixed so that the combination
// is as short as it can be. The factor g leaves the fixed ones out.
func (s *search) complete(g *gram.Matrix, r relation, fixed []bool) relation {
	correction := make([]float64, len(fixed))
	for range refinements {
		s.add(r)
		clear(correction)
		for place, i := range r.constraints {
			columns, values := s.vector(i)
			for t := 0; t < len(columns) && !fixed[place]; t++ {
				correction[place] -= values[t] * s.sum[columns[t]]
			}
		}
		clear(s.sum)
		g.Solve(correction)
		floats.Add(r.coefficients, correction)
	}
	return r
}
