package sparse

import (
	"slices"
	"testing"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// Along a path, each pair of neighbours has a variable of the border. With a zero on the diagonal
// and no floor, that has a pivot only if it waits.
func TestWaitingNeedsNoFloor(t *testing.T) {
	const n = 50
	var cliques [][]int32
	for i := range int32(n - 1) {
		cliques = append(cliques, []int32{i, i + 1}, []int32{i, n + i}, []int32{i + 1, n + i})
	}
	for _, waits := range []bool{false, true} {
		s, waited := AnalyzeWaiting(2*n-1, cliques, n, 2*n-1, slices.Repeat([]bool{waits}, n-1))
		for _, edge := range cliques {
			if waits && edge[1] >= n && s.rank[edge[1]] < s.rank[edge[0]] {
				t.Errorf("%d does not wait for %d", edge[1], edge[0])
			}
		}
		f, signs := s.New(), slices.Repeat([]float64{-1}, 2*n-1)
		for i := range n {
			f.Values[s.Position(i, i)], signs[i] = 10, 1
		}
		for _, edge := range cliques {
			f.Values[s.Position(int(edge[0]), int(edge[1]))] = 1
		}
		err := f.FactorSigned(new(dense.Engine), dense.Pivots{Sign: signs, Floor: make([]float64, 2*n-1), Size: make([]float64, 2*n-1)})
		if waited != waits || waits && err != nil {
			t.Errorf("waits %v: waited %v, with the error %v", waits, waited, err)
		}
	}
}

// Every edge lies in a clique, and what a clique shares lies in its parent, even if the ordering stops early.
func TestCliqueTreeCoversThePattern(t *testing.T) {
	const side = 12
	var edges [][]int32
	for i := range int32(side * (side - 1)) {
		edges = append(edges, []int32{i, i + 1}, []int32{i, i + side})
	}
	for _, widest := range []int{4, side * side} {
		tree, owned := CliqueTree(side*side, edges, widest), 0
		holds := func(c Clique, members []int32) bool {
			return !slices.ContainsFunc(members, func(v int32) bool { return !slices.Contains(c.Own, v) && !slices.Contains(c.Shared, v) })
		}
		for k, c := range tree {
			if owned += len(c.Own); len(c.Shared) > 0 && (int(c.Parent) <= k || !holds(tree[c.Parent], c.Shared)) || len(c.Shared) > 2*widest {
				t.Errorf("widest %d: clique %d shares %v with %d", widest, k, c.Shared, c.Parent)
			}
		}
		for _, edge := range edges {
			if !slices.ContainsFunc(tree, func(c Clique) bool { return holds(c, edge) }) || owned != side*side {
				t.Fatalf("widest %d: %d variables are owned, or no clique has %v", widest, owned, edge)
			}
		}
	}
}
