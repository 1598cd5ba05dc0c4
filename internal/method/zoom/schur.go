package zoom

import (
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/wide"
)

// An assembly forms a Schur matrix in wide numbers from sparse constraints.
//
// A constraint with few lines (rows or columns) that cover its entries is a short sum of
// products fgᵀ, so UAV is a sum of as many products (Uf)(Vg)ᵀ. That is needed only where
// sparser constraints have entries, as in Fujisawa, Kojima and Nakata, "Exploiting sparsity
// in primal-dual interior-point methods for semidefinite programming".
type assembly struct {
	engine *dense.Engine
	// Each pair of constraints adds to one of its two places in m, until [assembly.factor].
	m    wide.Matrix
	work []assemblyWork // by thread
}

type assemblyWork struct {
	room         wide.Matrix // for three matrices of the piece's order
	degree, line []int       // by row of the piece, and line also by column
}

func newAssembly(e *dense.Engine, m wide.Matrix) *assembly {
	m.Clear()
	return &assembly{e, m, make([]assemblyWork, e.Threads())}
}

// add adds Aᵢ • UAⱼV to Mᵢⱼ, for symmetric U and V on the piece of s.
func (a *assembly) add(s *share, u, v wide.Matrix) {
	column := func(e *dense.Engine, step int) {
		r, w, n := len(s.Row)-1-step, &a.work[e.Index()], s.order
		if w.room.Cols < n*n {
			*w = assemblyWork{u.Precision().New(3, n*n), make([]int, n), make([]int, 2*n)}
		}
		if e.Err() != nil {
			return
		}
		left, right := w.products(s, r, u, v)
		image, sparser := w.room.Row(2).Reshape(n, n), s.Sparse
		wide.Sample(e, left.T(), right, image, s.places[:s.reach[r]])
		sparser.Row = s.Row[:r+1]
		sparser.MulAdd(a.m.Row(int(s.Row[r])), flat(image))
	}
	a.engine.For(len(s.Row), column)
}

// products returns the Uf and the Vg of row r of s, as rows. An entry goes with its row
// or its column, whichever is fuller, so that an arrow takes two lines.
func (w *assemblyWork) products(s *share, r int, u, v wide.Matrix) (left, right wide.Matrix) {
	n, rows, lines := s.order, 0, 0
	degree, line := w.degree[:n], w.line[:2*n]
	clear(degree)
	s.entries(r, func(i, _ int, _ wide.Matrix) {
		if degree[i]++; degree[i] == 1 {
			rows++
		}
	})
	// Lines 0 to n − 1 are rows, and the rest are columns.
	lineOf := func(i, j int) int {
		if degree[j] > degree[i] {
			return n + j
		}
		return i
	}
	number := func() {
		clear(line)
		lines = 0
		s.entries(r, func(i, j int, _ wide.Matrix) {
			if l := lineOf(i, j); line[l] == 0 {
				lines++
				line[l] = lines
			}
		})
	}
	if number(); lines > rows {
		clear(degree) // so that rows alone serve
		number()
	}
	left, right = w.room.Row(0).Reshape(lines, n), w.room.Row(1).Reshape(lines, n)
	left.Clear()
	right.Clear()
	for l, t := range line {
		if t > 0 && l < n {
			left.Row(t - 1).Copy(u.Row(l))
		} else if t > 0 {
			right.Row(t - 1).Copy(v.Row(l - n))
		}
	}
	s.entries(r, func(i, j int, value wide.Matrix) {
		if l := lineOf(i, j); l < n {
			right.Row(line[l]-1).AddMultiple(value, v.Row(j))
		} else {
			left.Row(line[l]-1).AddMultiple(value, u.Row(i))
		}
	})
	return left, right
}

// factor overwrites the sum with its Cholesky factor.
func (a *assembly) factor() error {
	const band = 16
	upper := a.m.Precision().New(band, a.m.Cols)
	for i := 0; i < a.m.Rows; i += band {
		rows := min(band, a.m.Rows-i)
		upper.View(0, 0, rows, i+rows).T().Copy(a.m.View(0, i, i+rows, rows))
		for r := range rows {
			a.m.View(i+r, 0, 1, i+r).AddScaled(1, upper.View(r, 0, 1, i+r))
		}
	}
	return wide.Cholesky(a.engine, a.m)
}
