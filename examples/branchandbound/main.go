// Branchandbound finds a largest cut in a graph of 30 nodes, and proves that none is larger. Each
// node of the search is a clone of one model, and its solve stops as soon as it cannot beat the
// best cut so far.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp/model"
)

func main() {
	s, err := maxCut(context.Background(), randomLaplacian(30, 1))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the largest cut has %g of the %g edges\n", s.best, s.laplacian.Trace()/2)
	log.Printf("%d solves took %d iterations, and the cutoff ended %d of them", s.solves, s.iterations, s.cutoffs)
}

// A search looks for the signs s that cut the most edges, which is sᵀLs/4.
type search struct {
	laplacian *mat.SymDense
	x         model.Expr // stands for ssᵀ
	best      float64

	solves, iterations, cutoffs int
}

func maxCut(ctx context.Context, laplacian *mat.SymDense) (*search, error) {
	m := model.New()
	x := m.Symmetric(laplacian.SymmetricDim(), model.PSD)
	m.Equal("unit diagonal", x.Diagonal(), model.Number(1))
	m.Maximize(model.Const(laplacian).Dot(x).Scale(0.25))

	s := &search{laplacian: laplacian, x: x}
	return s, s.explore(ctx, m, map[int]bool{0: true})
}

// explore searches the cuts that m allows, in which the fixed nodes have their sides.
func (s *search) explore(ctx context.Context, m *model.Model, fixed map[int]bool) error {
	better := s.best + 1 // a cut is a whole number
	solution, err := conepath.Options{CutoffBelow: &better}.SolveModel(ctx, m)
	if solution == nil || ctx.Err() != nil {
		return err
	}
	s.solves, s.iterations = s.solves+1, s.iterations+solution.Result.Iterations
	if solution.Status == model.Cutoff {
		s.cutoffs++
		return nil
	}
	x := solution.Value(s.x)
	s.round(x)

	// Branch on the node whose side is least certain.
	next := -1
	for j := range s.laplacian.SymmetricDim() {
		if !fixed[j] && (next < 0 || math.Abs(x.At(0, j)) < math.Abs(x.At(0, next))) {
			next = j
		}
	}
	fixed[next] = true
	defer delete(fixed, next)
	for _, side := range []float64{1, -1} {
		if next < 0 || solution.Bound < s.best+1 { // Bound holds whatever the status
			return nil
		}
		// (s₀ − side·sⱼ)² = 0 says more than s₀sⱼ = side: presolve sees in it that X loses a row.
		child := m.Clone()
		child.Equal("side", s.x.At(0, 0).Add(s.x.At(next, next)), s.x.At(0, next).Scale(2*side))
		if err := s.explore(ctx, child, fixed); err != nil {
			return err
		}
	}
	return nil
}

// round tries the signs of each row of x as a cut.
func (s *search) round(x *mat.Dense) {
	n := s.laplacian.SymmetricDim()
	signs := mat.NewVecDense(n, nil)
	for i := range n {
		for j := range n {
			signs.SetVec(j, math.Copysign(1, x.At(i, j)))
		}
		s.best = max(s.best, mat.Inner(signs, s.laplacian, signs)/4)
	}
}

// randomLaplacian returns that of a graph which has each edge with probability 1/2.
func randomLaplacian(n int, seed uint64) *mat.SymDense {
	random, l := rand.New(rand.NewPCG(seed, 0)), mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i {
			if random.IntN(2) == 0 {
				l.SetSym(i, j, -1)
				l.SetSym(i, i, l.At(i, i)+1)
				l.SetSym(j, j, l.At(j, j)+1)
			}
		}
	}
	return l
}
