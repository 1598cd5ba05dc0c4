package schur

import "github.com/conepath/conepath/internal/dense"

// sparseHadamard sets row k of C to βC + Σ Val·(P[Col]∘Q[other] + P[other]∘Q[Col]).
func sparseHadamard(a dense.Sparse, other []int32, p, q dense.Matrix, beta float64, c dense.Matrix) {
	for k := range len(a.Start) - 1 {
		if beta == 0 {
			clear(c.Row(k))
		}
		for t := a.Start[k]; t < a.Start[k+1]; t++ {
			dense.MulAdd(a.Val[t], p.Row(int(a.Col[t])), q.Row(int(other[t])), c.Row(k))
			dense.MulAdd(a.Val[t], p.Row(int(other[t])), q.Row(int(a.Col[t])), c.Row(k))
		}
	}
}
