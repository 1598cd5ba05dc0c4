package newton

import "github.com/conepath/conepath/internal/system/schur"

// Leverage estimates how many solves, each with its [System.Boundary], cost as much
// as a new point with its factorisations. A method may weigh more correctors against
// more iterations by it. It depends on the problem's structure alone.
func (s *System) Leverage() float64 {
	factor, solve := s.reduced.solver.Cycles(&s.reduced.System)
	for k := range s.blocks.list {
		f, v := s.blocks.list[k].cycles()
		factor, solve = factor+f, solve+v
	}
	// Below this, time is of no concern, and more correctors make a surer step.
	const negligible = 1e6
	return max(factor/solve, min(8, negligible/solve))
}

// cycles estimates the block's work at each point, and in each solve.
func (b *block) cycles() (factor, solve float64) {
	n := float64(b.Order)
	if b.Diagonal {
		return 20 * n, 20 * n
	}
	product := 2 * n * n * n / schur.FlopsPerCycle
	boundary := 2e3 + 25*n*n
	switch q := b.equation.(type) {
	case *sparseKronecker:
		solves := n * q.factor.solveFlops / schur.FlopsPerCycle
		return product/4 + solves + 15*n*n, solves + 20*n*n + boundary
	case *kronecker:
		return 1e3 + product + 15*n*n, 2.5*product + 15*n*n + boundary
	case *entrywise:
		return 2e4 + 16*product + 300*n*n, 6*product + 20*n*n + boundary
	}
	return 8 * product * float64(4+len(b.A.Row)), 16*product + boundary
}
