package main

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/sdp"
)

// rowMaps hold a symmetric matrix by its entries: those of row i of block k, in both triangles, are in [k][i].
type rowMaps [][]map[int]float64

func newRowMaps(p *sdp.Problem, entries sdp.Matrix) rowMaps {
	t := make(rowMaps, len(p.Cone))
	for k, b := range p.Cone {
		for range b.Order {
			t[k] = append(t[k], map[int]float64{})
		}
	}
	t.add(1, entries)
	return t
}

func (t rowMaps) add(alpha float64, a sdp.Matrix) {
	for _, e := range a {
		t[e.Block][e.Row][e.Col] += alpha * e.Value
		t[e.Block][e.Col][e.Row] = t[e.Block][e.Row][e.Col]
	}
}

// auditFactored is [auditPoint] for an optimal factored point of an SDPA file.
func auditFactored(p *sdp.Problem, c sdp.Convention, f sdp.FactoredPoint, objective float64) error {
	x, s, residual := newRowMaps(p, f.X), newRowMaps(p, f.S), newRowMaps(p, f.S)
	dot := func(a sdp.Matrix) (sum float64) {
		for _, e := range a {
			v := x[e.Block][e.Row][e.Col]
			if r := f.R[e.Block]; r != nil {
				v = floats.Dot(r.RawRowView(e.Row), r.RawRowView(e.Col))
			}
			if sum += e.Value * v; e.Row != e.Col {
				sum += e.Value * v
			}
		}
		return sum
	}
	m := measures{y: f.Y, primal: dot(p.C), product: dot(f.S), nearCones: func(shiftX, shiftS float64) bool {
		return x.definite(shiftX) && s.definite(shiftS)
	}}
	residual.add(-1, p.C)
	for i, a := range p.A {
		residual.add(f.Y[i], a)
		m.constraints = append(m.constraints, dot(a))
	}
	for _, block := range residual {
		norm := 0.0
		for _, row := range block {
			norm = math.Hypot(norm, floats.Norm(slices.Collect(maps.Values(row)), 2))
		}
		m.residual += norm
	}
	return m.audit(p, c, objective, sdp.DefaultTolerance)
}

// definite reports whether t + shift·I is positive definite, and destroys t. It eliminates the
// short rows one by one, and leaves the rest to gonum.
func (t rowMaps) definite(shift float64) bool {
	const longest = 64
	for _, rows := range t {
		for i, row := range rows {
			row[i] += shift
		}
		for length := 1; length <= longest; length++ {
			for i, row := range rows {
				if row != nil && len(row) <= length && !eliminate(rows, i) {
					return false
				}
			}
		}
		place := map[int]int{}
		for i, row := range rows {
			if row != nil {
				place[i] = len(place)
			}
		}
		if len(place) == 0 {
			continue
		}
		rest := mat.NewSymDense(len(place), nil)
		for i := range place {
			for j, v := range rows[i] {
				rest.SetSym(place[i], place[j], v)
			}
		}
		if !new(mat.Cholesky).Factorize(rest) {
			return false
		}
	}
	return true
}

// eliminate takes out row and column i, and reports whether its pivot is positive.
func eliminate(rows []map[int]float64, i int) bool {
	row, pivot := rows[i], rows[i][i]
	delete(row, i)
	for j, u := range row {
		delete(rows[j], i)
		for l, v := range row {
			rows[j][l] -= u * v / pivot
		}
	}
	rows[i] = nil
	return pivot > 0
}
