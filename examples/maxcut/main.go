// Maxcut splits the Petersen graph so as to cut as many edges as it can, by the
// method of Goemans and Williamson: bound the cut with an SDP, and round its
// solution with random hyperplanes.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/spectral"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp/model"
)

func main() {
	laplacian := spectral.NewLaplacian(petersen()).Matrix
	n, _ := laplacian.Dims()

	// Signs s cut sᵀLs/4 edges. Relax ssᵀ to any PSD matrix with a unit diagonal.
	m := model.New()
	x := m.Symmetric(n, model.PSD)
	m.Equal("unit diagonal", x.Diagonal(), model.Number(1))
	m.Maximize(model.Const(laplacian).Dot(x).Scale(0.25))
	solution, err := conepath.SolveModel(context.Background(), m)
	if err != nil {
		log.Fatal(err)
	}

	fmt.Printf("no cut has more than %.4f edges\n", solution.Bound)
	fmt.Printf("rounding found a cut of %g\n", round(solution.Value(x), laplacian))
}

// round returns the size of the best of many cuts, each given by the signs of a
// normal vector with covariance x.
func round(x, laplacian mat.Matrix) float64 {
	var svd mat.SVD
	if !svd.Factorize(x, mat.SVDThinU) {
		log.Fatal("cannot factor the solution")
	}
	var u mat.Dense
	svd.UTo(&u)
	variances := svd.Values(nil)

	best, signs := 0.0, mat.NewVecDense(len(variances), nil)
	for range 1000 {
		for i, v := range variances {
			signs.SetVec(i, math.Sqrt(v)*rand.NormFloat64())
		}
		signs.MulVec(&u, signs)
		for i := range variances {
			signs.SetVec(i, math.Copysign(1, signs.AtVec(i)))
		}
		best = max(best, mat.Inner(signs, laplacian, signs)/4)
	}
	return best
}

func petersen() graph.Undirected {
	g := simple.NewUndirectedGraph()
	for i := range simple.Node(5) {
		g.SetEdge(simple.Edge{F: i, T: (i + 1) % 5})     // the pentagon
		g.SetEdge(simple.Edge{F: i, T: i + 5})           // a spoke
		g.SetEdge(simple.Edge{F: i + 5, T: (i+2)%5 + 5}) // the pentagram
	}
	return g
}
