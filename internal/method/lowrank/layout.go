package lowrank

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/sparse"
)

// A layout has the data by the rows of R, in their units.
type layout struct {
	home    []int32 // the place of each row
	sphere  []int32 // and its sphere
	classes []int   // where each class of rows ends: the objective joins no two rows of a class
	depth   int     // of a search through the objective's graph: about its diameter

	// The objective is unit·(coupling + Diag(diagonal)), and the coupling of a row is about 1.
	unit     float64
	coupling dense.Sparse
	diagonal []float64

	// Entry t of the links belongs to the other constraint owners[t]. Positions may repeat.
	links  dense.Sparse
	owners []int32
	// Row v of the vectors belongs to the other constraint factored[v]. That of the balance is last.
	vectors  dense.Matrix
	factored []int
}

// single reports whether each sphere has one row.
func (f *Form) single() bool { return len(f.home) == len(f.spheres) }

// relaxes reports whether over-relaxation applies.
func (f *Form) relaxes() bool { return f.single() && len(f.others) == 0 }

type link struct {
	place, owner int32
	value        float64
}

// arrange fills in the layout, and reports whether its numbers are finite.
func (f *Form) arrange() bool {
	costs := make([]float64, f.places())
	coupling := sparse.Group(f.places(), func(emit func(int32, link)) {
		for _, e := range f.p.C {
			if i, j := f.ends(e); i == j {
				costs[i] = f.scaled(e)
			} else if v := f.scaled(e); v != 0 {
				emit(int32(i), link{place: int32(j), value: v})
				emit(int32(j), link{place: int32(i), value: v})
			}
		}
	})
	links := sparse.Group(f.places(), f.eachLink)
	f.layout = layout{}
	f.order(coupling, f.needed(costs, coupling, links))

	rows := f.rowsByPlace()
	f.coupling, _ = f.compress(coupling, rows)
	f.links, f.owners = f.compress(links, rows)
	f.sphere, f.diagonal = make([]int32, len(f.home)), make([]float64, len(f.home))
	for i, place := range f.home {
		f.sphere[i], f.diagonal[i] = f.owner[place], costs[place]
	}
	if f.unit = floats.Norm(f.coupling.Val, 1); !f.single() || f.unit == 0 {
		f.unit += floats.Norm(f.diagonal, 1)
	}
	f.unit = cmp.Or(f.unit/float64(len(f.home)), 1)
	dense.Scale(1/f.unit, f.coupling.Val)
	dense.Scale(1/f.unit, f.diagonal)
	f.gatherVectors()
	return dense.Finite(f.unit + 1/f.unit + floats.Norm(f.diagonal, 1))
}

// eachLink emits the entries of the other constraints that have no vector, by their places.
func (f *Form) eachLink(emit func(int32, link)) {
	for k, o := range f.others {
		if o.vector != nil {
			continue
		}
		for _, e := range f.p.A[o.index] {
			if i, j := f.ends(e); f.scaled(e) != 0 {
				if emit(int32(i), link{int32(j), int32(k), f.scaled(e) / o.norm}); i != j {
					emit(int32(j), link{int32(i), int32(k), f.scaled(e) / o.norm})
				}
			}
		}
	}
}

func (f *Form) gatherVectors() {
	var vectors [][]float64
	for k, o := range f.others {
		if o.vector != nil {
			f.factored, vectors = append(f.factored, k), append(vectors, o.vector)
		}
	}
	if f.balance != nil {
		vectors = append(vectors, f.balance.vector)
	}
	f.vectors = dense.New(len(vectors), len(f.home))
	for v, vector := range vectors {
		for i, place := range f.home {
			f.vectors.Set(v, i, vector[place])
		}
	}
}

// needed reports which places get a row. One that is joined to nothing is zero at an optimum if
// another of its sphere is as cheap and has no multiplier on its diagonal: that one's Sᵢᵢ ≥ 0 implies
// its own. So Xᵢᵢ ≤ 1 is Xᵢᵢ = 1 where the cost is concave.
func (f *Form) needed(costs []float64, coupling, links sparse.Lists[link]) []bool {
	busy := make([]bool, f.places())
	for i := range busy {
		busy[i] = len(links.At(int32(i))) > 0 || f.balance != nil && f.balance.vector[i] != 0
	}
	for _, o := range f.others {
		for i, v := range o.vector {
			busy[i] = busy[i] || v != 0
		}
	}
	joined := func(i int) bool { return len(coupling.At(int32(i))) > 0 }
	cheapest := slices.Repeat([]int{none}, len(f.spheres))
	for i, g := range f.owner {
		if g != none && !busy[i] {
			if j := cheapest[g]; j == none || costs[i] < costs[j] || costs[i] == costs[j] && joined(i) {
				cheapest[g] = i
			}
		}
	}
	for i, g := range f.owner {
		busy[i] = g != none && (busy[i] || joined(i) || cheapest[g] == i)
	}
	return busy
}

// order lists the needed places as a breadth-first search meets them, which keeps neighbours
// close in memory, and then sorts them into classes that threads can share. Within a class they go
// by their number of neighbours, which the processor can then predict.
func (f *Form) order(coupling sparse.Lists[link], needed []bool) {
	queue, levels := make([]int32, 0, len(needed)), make([]int32, len(needed))
	for root, wanted := range needed {
		if !wanted || levels[root] > 0 {
			continue
		}
		queue, levels[root] = append(queue, int32(root)), 1
		for next := len(queue) - 1; next < len(queue); next++ {
			for _, l := range coupling.At(queue[next]) {
				if levels[l.place] == 0 {
					queue, levels[l.place] = append(queue, l.place), levels[queue[next]]+1
				}
			}
		}
	}
	f.depth = int(slices.Max(levels))

	class, barred, classes := make([]int32, len(needed)), make([]int32, len(needed)+2), int32(0)
	for _, i := range queue {
		for _, l := range coupling.At(i) {
			barred[class[l.place]] = i + 1
		}
		for class[i] = 1; barred[class[i]] == i+1; {
			class[i]++
		}
		classes = max(classes, class[i])
	}
	const degrees = 16 // beyond these, the end of a row hardly matters
	sorted := sparse.Group(int(classes*degrees), func(emit func(int32, int32)) {
		for _, i := range queue {
			emit((class[i]-1)*degrees+int32(min(len(coupling.At(i)), degrees-1)), i)
		}
	})
	f.home = queue[:0]
	for list := range classes * degrees {
		if f.home = append(f.home, sorted.At(list)...); list%degrees == degrees-1 {
			f.classes = append(f.classes, len(f.home))
		}
	}
}

// rowsByPlace returns the row of each place that has one.
func (f *Form) rowsByPlace() []int32 {
	rows := make([]int32, f.places())
	for i, place := range f.home {
		rows[place] = int32(i)
	}
	return rows
}

// compress returns lists by place as a matrix by row, and the owners of its entries.
func (f *Form) compress(lists sparse.Lists[link], rows []int32) (a dense.Sparse, owners []int32) {
	a.Start = make([]int32, len(f.home)+1)
	for i, place := range f.home {
		a.Start[i+1] = a.Start[i] + int32(len(lists.At(place)))
	}
	entries := a.Start[len(f.home)]
	a.Col, a.Val, owners = make([]int32, 0, entries), make([]float64, 0, entries), make([]int32, 0, entries)
	for _, place := range f.home {
		for _, l := range lists.At(place) {
			a.Col, a.Val, owners = append(a.Col, rows[l.place]), append(a.Val, l.value), append(owners, l.owner)
		}
	}
	return a, owners
}
