package theory

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A subspace holds the directions (A,B) in which the curvature of a large pair is
// searched: any entries in a few rows and their columns, and a common change of
// the rest of the diagonal. Φ″ has no adjoint, so a step in all directions costs
// n² evaluations. But a product of matrices of unit Frobenius norm is largest
// where they have low rank, and one entry of it involves three rows.
type subspace struct {
	frame
	rows []int // nil means every direction
}

const searchedRows = 3

func (s subspace) size() int {
	if s.rows == nil {
		return 2 * s.dimension()
	}
	return len(s.rows)*(len(s.rows)+1) + 2
}

// cost returns the evaluations that a table of Φ″ on the subspace takes.
func (s subspace) cost() int { return s.size() * (s.size() + 1) / 2 }

// embed returns the coordinates in the whole space of a vector of the subspace.
// It keeps lengths.
func (s subspace) embed(u []float64) []float64 {
	if s.rows == nil {
		return u
	}
	whole := make([]float64, 2*s.dimension())
	for half := range slices.Chunk(whole, s.dimension()) {
		for i := range s.n {
			half[s.index(i, i)] = u[0] / math.Sqrt(float64(s.n-len(s.rows)))
		}
		u = u[1:]
		for k, i := range s.rows {
			for _, j := range s.rows[k:] {
				half[s.index(min(i, j), max(i, j))], u = u[0], u[1:]
			}
		}
	}
	return whole
}

// suspects returns every row, the likeliest to bend Φ first: those with the least
// and the largest xᵢᵢ/sᵢᵢ, those with the least and the largest xᵢᵢsᵢᵢ, and the
// rest by that product.
func (l *Local) suspects() []int {
	rows, products := make([]int, l.n), make([]float64, l.n)
	for i := range products {
		products[i] = l.pair.X.At(i, i) * l.pair.S.At(i, i)
	}
	floats.ArgsortStable(products, rows)
	byRatio := func(i, j int) int {
		const tie = 1e-6 // which goes to the smaller product, whatever the rounding
		if d := math.Log(l.pair.X.At(i, i) / l.pair.S.At(i, i) * (l.pair.S.At(j, j) / l.pair.X.At(j, j))); math.Abs(d) > tie {
			return cmp.Compare(d, 0)
		}
		return 0
	}
	var list []int
	for _, i := range append([]int{slices.MinFunc(rows, byRatio), slices.MaxFunc(rows, byRatio), rows[0], rows[l.n-1]}, rows...) {
		if !slices.Contains(list, i) {
			list = append(list, i)
		}
	}
	return list
}

// firstRows returns the rows at which a search starts, or nil for all at once.
func (l *Local) firstRows() []int {
	if l.exhaustive {
		return nil
	}
	return l.suspects()[:searchedRows]
}

// otherRows returns rows with one replaced, for the kth time: at first by the next
// suspects in each place, and then at random.
func (l *Local) otherRows(rows []int, k int, rng *rand.Rand) []int {
	rest := slices.DeleteFunc(l.suspects(), func(i int) bool { return slices.Contains(rows, i) })
	next := k / searchedRows
	if next >= 2 {
		next = rng.IntN(len(rest))
	}
	rows = slices.Clone(rows)
	rows[k%searchedRows] = rest[next]
	return rows
}
