package sparse

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

// graph is a pattern as sets of neighbours, each of which includes the vertex itself.
type graph []big.Int

func (p pattern) graph() graph {
	g := make(graph, p.n)
	for i := range g {
		g[i].SetBit(&g[i], i, 1)
	}
	for _, clique := range p.cliques {
		for _, i := range clique {
			for _, j := range clique {
				g[i].SetBit(&g[i], int(j), 1)
			}
		}
	}
	return g
}

func (g graph) size(i int) (size int) {
	for _, word := range g[i].Bits() {
		size += bits.OnesCount(uint(word))
	}
	return size
}

// eliminate removes a vertex, joins its neighbours, and returns its column of the factor.
func (g graph) eliminate(pivot int) (column []int) {
	for i := range g {
		if g[pivot].Bit(i) == 1 {
			column = append(column, i)
			if i != pivot {
				g[i].SetBit(g[i].Or(&g[i], &g[pivot]), pivot, 0)
			}
		}
	}
	g[pivot].SetInt64(0)
	return column
}

func TestStructureMatchesElimination(t *testing.T) {
	patterns := testPatterns()
	for seed := range 300 {
		patterns = append(patterns, scattered("small", uint64(seed), 1+seed%40, seed%50, 1, 2+seed%5))
	}
	for _, p := range patterns {
		s := Analyze(p.n, p.cliques)
		if sorted := slices.Compact(slices.Sorted(slices.Values(s.order))); len(sorted) != p.n {
			t.Fatalf("%s: the order is not a permutation", p.name)
		}
		g, used := p.graph(), make([]bool, s.stored)
		nonzeros, flops := 0, 0.0
		for _, j := range s.order {
			column := g.eliminate(int(j))
			nonzeros += len(column)
			flops += float64(len(column) * len(column))
			for _, i := range column {
				at := s.Position(i, int(j))
				if at < 0 || used[at] || at != s.Position(int(j), i) {
					t.Fatalf("%s: entry (%d, %d) has no position of its own", p.name, i, j)
				}
				used[at] = true
			}
		}
		if s.Nonzeros() != nonzeros || s.Flops() != flops {
			t.Errorf("%s: %d nonzeros and %g flops, want %d and %g", p.name, s.Nonzeros(), s.Flops(), nonzeros, flops)
		}
		if s.Bytes() < 8*int64(len(s.New().Values)) {
			t.Errorf("%s: Bytes is less than the values take", p.name)
		}
	}
}

func TestFillIsNearExactMinimumDegree(t *testing.T) {
	for _, p := range testPatterns() {
		g, exact := p.graph(), 0
		for range p.n {
			pivot, least := 0, p.n+1
			for i := range g {
				if size := g.size(i); size > 0 && size < least {
					pivot, least = i, size
				}
			}
			exact += len(g.eliminate(pivot))
		}
		if got := Analyze(p.n, p.cliques).Nonzeros(); float64(got) > 1.1*float64(exact) {
			t.Errorf("%s: %d nonzeros, and exact minimum degree has %d", p.name, got, exact)
		}
	}
}

// These would take minutes or gigabytes if a clique were expanded or a dense row scanned.
func TestLargeChordalPatternsHaveNoFill(t *testing.T) {
	triangle := func(n int) int { return n * (n + 1) / 2 }
	for _, c := range []struct{ cliques, size, step, hubs int }{{30000, 5, 3, 0}, {30000, 3, 2, 4}, {3, 20000, 15000, 0}} {
		p := chain("chain", c.cliques, c.size, c.step, c.hubs)
		want := c.cliques*triangle(c.size+c.hubs) - (c.cliques-1)*triangle(c.size+c.hubs-c.step)
		if got := Analyze(p.n, p.cliques).Nonzeros(); got != want {
			t.Errorf("%+v: %d nonzeros, want %d", c, got, want)
		}
	}
}

func TestPositionOutsideTheFactor(t *testing.T) {
	if at := Analyze(4, [][]int32{{0, 1}, {2, 3}}).Position(1, 2); at != -1 {
		t.Errorf("Position = %d, want -1", at)
	}
}

func TestAnalysisWithinALimit(t *testing.T) {
	const n = 2000
	rng := rand.New(rand.NewPCG(1, 1))
	var edges [][]int32
	for range 3 * n {
		edges = append(edges, []int32{rng.Int32N(n), rng.Int32N(n)})
	}
	whole := Analyze(n, edges)
	if s := AnalyzeWithin(n, edges, whole.Bytes()); s == nil || s.Nonzeros() != whole.Nonzeros() {
		t.Errorf("a factor of %d bytes is refused, or differs, with that limit", whole.Bytes())
	}
	for _, limit := range []int64{whole.Bytes() - 1, whole.Bytes() / 50} {
		if AnalyzeWithin(n, edges, limit) != nil {
			t.Errorf("a factor of %d bytes is accepted with a limit of %d", whole.Bytes(), limit)
		}
	}
}
