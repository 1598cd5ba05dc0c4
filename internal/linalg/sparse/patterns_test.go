package sparse

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

type pattern struct {
	name    string
	n       int
	cliques [][]int32
}

// torus joins each point of a periodic grid to its neighbours.
func torus(name string, sides ...int) pattern {
	p := pattern{name: name, n: 1}
	for _, side := range sides {
		p.n *= side
	}
	for i := range p.n {
		step := 1
		for _, side := range sides {
			at := i / step % side
			p.cliques = append(p.cliques, []int32{int32(i), int32(i + ((at+1)%side-at)*step)})
			step *= side
		}
	}
	return p
}

// scattered draws cliques of least to most members, with repeats.
func scattered(name string, seed uint64, n, cliques, least, most int) pattern {
	rng := rand.New(rand.NewPCG(seed, 1))
	p := pattern{name: name, n: n}
	for range cliques {
		clique := make([]int32, least+rng.IntN(most-least+1))
		for k := range clique {
			clique[k] = int32(rng.IntN(n))
		}
		p.cliques = append(p.cliques, clique)
	}
	return p
}

// chain has cliques of size members that start step apart. The first hubs
// variables are in all of them. It is chordal.
func chain(name string, cliques, size, step, hubs int) pattern {
	p := pattern{name: name, n: hubs + (cliques-1)*step + size}
	for k := range cliques {
		var clique []int32
		for i := range hubs {
			clique = append(clique, int32(i))
		}
		for i := range size {
			clique = append(clique, int32(hubs+k*step+i))
		}
		p.cliques = append(p.cliques, clique)
	}
	return p
}

func testPatterns() []pattern {
	return []pattern{
		{name: "single", n: 1},
		{name: "diagonal", n: 9, cliques: [][]int32{{}, {3}, {4, 4}, {5, 5, 5}}},
		torus("ring", 50),
		torus("torus", 20, 22),
		torus("cube", 8, 8, 7),
		chain("clique", 1, bandRows+1, 0, 0),
		chain("chain", 60, 7, 4, 0),
		chain("arrow", 400, 1, 1, 2),
		chain("wide chain", 3, 210, 130, 1),
		scattered("graph", 1, 600, 2400, 2, 2),
		scattered("cliques", 2, 400, 70, 0, 14),
		scattered("large cliques", 3, 500, 5, 100, 160),
	}
}

// entries calls add for a sum of terms (i, j, value) that is positive definite
// and has the pattern: a Laplacian with random weights and signs, plus a diagonal.
func (p pattern) entries(add func(i, j int, value float64)) {
	rng := rand.New(rand.NewPCG(7, 7))
	for i := range p.n {
		add(i, i, 0.1+rng.Float64())
	}
	for _, clique := range p.cliques {
		for k, i := range clique {
			for _, j := range clique[:k] {
				if v := rng.NormFloat64(); i != j {
					add(int(i), int(j), v)
					add(int(i), int(i), max(v, -v))
					add(int(j), int(j), max(v, -v))
				}
			}
		}
	}
}

func (p pattern) matrix() *mat.SymDense {
	a := mat.NewSymDense(p.n, nil)
	p.entries(func(i, j int, v float64) { a.SetSym(i, j, a.At(i, j)+v) })
	return a
}

// unfactored returns a Cholesky that holds the matrix.
func (p pattern) unfactored() *Cholesky {
	c := Analyze(p.n, p.cliques).New()
	p.entries(func(i, j int, v float64) { c.Values[c.Position(i, j)] += v })
	return c
}
