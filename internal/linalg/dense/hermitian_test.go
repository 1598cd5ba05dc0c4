package dense_test

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

func TestComplexRoutinesAreThoseOfTheEmbedding(t *testing.T) {
	e, rng := dense.NewEngine(t.Context(), 2), rand.New(rand.NewPCG(1, 2))
	defer e.Close()
	for _, n := range []int{2, 46, 48, 50, 98, 200} {
		a, inverse := dense.New(n, n), dense.New(n, n)
		for i := range a.Data {
			a.Data[i] = rng.Float64() - 0.5
		}
		a.AverageTwins()
		var want mat.Dense
		want.Add(a.Dense(), a.Dense().T())
		want.Scale(0.5, &want)
		if dense.SymmetrizeComplex(a); !mat.Equal(a.Dense(), &want) {
			t.Errorf("order %d: the Hermitian part is not the symmetric part", n)
		}
		if e.CholeskyComplex(dense.FromMatrix(a.Dense())) == nil && n > 2 {
			t.Errorf("order %d: an indefinite matrix has a factor", n)
		}
		a.AddToDiagonal(10)
		if err := want.Inverse(a.Dense()); err != nil || e.CholeskyComplex(a) != nil {
			t.Fatalf("order %d: no factor, or %v", n, err)
		}
		if e.InverseComplex(inverse, a); !mat.EqualApprox(inverse.Dense(), &want, 1e-14) {
			t.Errorf("order %d: the inverse is not gonum's", n)
		}
	}
}
