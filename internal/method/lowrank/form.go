package lowrank

import (
	"cmp"
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

const none = -1

// A Form is a problem as the method sees it. A place is a row of the cone, counted through its blocks.
type Form struct {
	p     *sdp.Problem
	first []int // the first place of each block

	owner   []int32   // the sphere of each place, or none
	scale   []float64 // by place: Xᵢⱼ = scaleᵢ·scaleⱼ·rᵢᵀrⱼ
	spheres []sphere
	others  []other
	balance *other // a constraint aaᵀ•X = 0, which is taken as Rᵀa = 0

	layout
}

// A sphere is a constraint on the diagonal.
type sphere struct {
	index int
	side  float64 // its b, less what other spheres fix
	size  int     // its places
}

// An other is a constraint that is no sphere. Divided by its norm, it is A•RRᵀ + Σ a·slack = b.
type other struct {
	index   int
	norm, b float64
	vector  []float64 // by place: if not nil, A is vector·vectorᵀ
	// The multiplier lies between two bounds, which the slacks set.
	low, high slack
}

// A slack is a diagonal entry that is in no sphere, is joined to no other, and serves one
// constraint. So cost − a·multiplier ≥ 0.
type slack struct {
	place          int
	a, cost, bound float64
}

// Analyze returns the form of a valid problem, or nil if the method does not apply. It takes time
// linear in the data, and only reads the constraints' first entries if no block is covered.
func Analyze(p *sdp.Problem) *Form {
	f := &Form{p: p, first: make([]int, len(p.Cone)+1)}
	for k, b := range p.Cone {
		if b.Kind != cone.PSD && b.Kind != cone.Nonnegative {
			return nil
		}
		f.first[k+1] = f.first[k] + b.Order
	}
	var diagonal []int
	for i, a := range p.A {
		if !slices.ContainsFunc(a, joins) {
			diagonal = append(diagonal, i)
		}
	}
	// Constraints may overlap. The short ones are the better spheres, if they cover enough.
	slices.SortStableFunc(diagonal, func(i, j int) int { return cmp.Compare(len(p.A[i]), len(p.A[j])) })
	for range 2 {
		if taken := f.findSpheres(diagonal); len(f.spheres) > 0 && f.findOthers(taken) && f.arrange() {
			return f
		}
		slices.Reverse(diagonal)
	}
	return nil
}

func joins(e sdp.Entry) bool { return e.Row != e.Col && e.Value != 0 }

func (f *Form) places() int { return f.first[len(f.p.Cone)] }

// ends returns the places of an entry's row and column.
func (f *Form) ends(e sdp.Entry) (i, j int) {
	return f.first[e.Block] + e.Row, f.first[e.Block] + e.Col
}

// fixed reports whether a place is a whole sphere.
func (f *Form) fixed(i int) bool { return f.owner[i] != none && f.spheres[f.owner[i]].size == 1 }

// findSpheres makes spheres of the candidates, in their order. It returns which constraints that
// has dealt with: those, and the ones that follow from them.
func (f *Form) findSpheres(candidates []int) (taken []bool) {
	f.owner, f.scale = slices.Repeat([]int32{none}, f.places()), make([]float64, f.places())
	f.spheres, taken = make([]sphere, 0, len(candidates)), make([]bool, len(f.p.A))
	var free sdp.Matrix
	for _, k := range candidates {
		side, terms := f.p.B[k], math.Abs(f.p.B[k])
		free = free[:0]
		for _, e := range f.p.A[k] {
			if i, _ := f.ends(e); f.fixed(i) {
				term := e.Value * f.scale[i] * f.scale[i]
				side, terms = side-term, terms+math.Abs(term)
			} else if e.Value != 0 {
				free = append(free, e)
			}
		}
		if met := math.Abs(side) <= 64*dense.Epsilon*terms; met || len(free) == 0 {
			taken[k] = met && len(free) == 0
			continue
		}
		taken[k] = !slices.ContainsFunc(free, func(e sdp.Entry) bool {
			i, _ := f.ends(e)
			return f.owner[i] != none || !(side/e.Value > 0 && dense.Finite(side/e.Value))
		})
		if taken[k] {
			for _, e := range free {
				i, _ := f.ends(e)
				f.owner[i], f.scale[i] = int32(len(f.spheres)), math.Sqrt(side/e.Value)
			}
			f.spheres = append(f.spheres, sphere{k, side, len(free)})
		}
	}
	return taken
}

// findOthers lists the constraints that are not taken. It reports whether every place outside
// the spheres is a slack, or is in no constraint and costs nothing less than zero.
func (f *Form) findOthers(taken []bool) bool {
	costs, used := make([]float64, f.places()), make([]bool, f.places())
	for _, e := range f.p.C {
		if i, j := f.ends(e); i == j {
			costs[i] = e.Value
		} else if e.Value != 0 && min(f.owner[i], f.owner[j]) == none {
			return false
		}
	}
	f.others, f.balance = nil, nil
	for k, a := range f.p.A {
		if taken[k] {
			continue
		}
		o, ok := f.newOther(k, costs, used)
		if !ok {
			return false
		}
		if len(a) > leastDense && o.low.place == none && o.high.place == none {
			f.factor(&o)
		}
		if o.vector != nil && o.b == 0 && f.balance == nil {
			f.balance = &o
		} else {
			f.others = append(f.others, o)
		}
	}
	for i, cost := range costs {
		if cost < 0 && f.owner[i] == none && !used[i] {
			return false
		}
	}
	return true
}

// newOther returns constraint k, and marks its slacks as used. It fails if it has a place outside
// the spheres that is no slack, or if its slacks allow no multiplier.
func (f *Form) newOther(k int, costs []float64, used []bool) (_ other, ok bool) {
	o := other{index: k, low: slack{place: none, bound: math.Inf(-1)}, high: slack{place: none, bound: math.Inf(1)}}
	for _, e := range f.p.A[k] {
		switch i, j := f.ends(e); {
		case e.Value == 0:
		case min(f.owner[i], f.owner[j]) != none:
			v := f.scaled(e)
			if o.norm += v * v; i != j {
				o.norm += v * v
			}
		case i != j || used[i]:
			return o, false
		default:
			s := slack{i, e.Value, costs[i], costs[i] / e.Value}
			s.bound -= math.Copysign(1024*dense.Epsilon*s.bound, s.a) // inward, whatever the rounding of S
			if used[i] = true; s.a > 0 && s.bound < o.high.bound {
				o.high = s
			} else if s.a < 0 && s.bound > o.low.bound {
				o.low = s
			}
		}
	}
	o.norm = cmp.Or(math.Sqrt(o.norm), 1)
	o.b = f.p.B[k] / o.norm
	return o, o.low.bound <= o.high.bound && dense.Finite(o.norm+o.b)
}

// scaled returns the value of an entry in the units of R.
func (f *Form) scaled(e sdp.Entry) float64 {
	i, j := f.ends(e)
	return e.Value * f.scale[i] * f.scale[j]
}

// leastDense is the number of entries up to which a constraint is not worth factoring.
const leastDense = 20

// factor gives o its vector, and its norm a sign, if its matrix has rank one.
func (f *Form) factor(o *other) {
	a := f.p.A[o.index]
	var pivot sdp.Entry
	order := 0
	for _, e := range a {
		if e.Row == e.Col && e.Value != 0 {
			if order++; math.Abs(e.Value) > math.Abs(pivot.Value) {
				pivot = e
			}
		}
	}
	// Vectors are dense, so one must save more than its length.
	if pairs := float64(order) * float64(order+1) / 2; float64(len(a)) < pairs || 8*pairs < float64(f.places()) {
		return
	}
	p, _ := f.ends(pivot)
	column := make([]float64, f.places())
	for _, e := range a {
		if i, j := f.ends(e); i == p || j == p {
			column[i+j-p] = e.Value / pivot.Value
		}
	}
	count := 0
	for _, e := range a {
		if i, j := f.ends(e); math.Abs(e.Value-pivot.Value*column[i]*column[j]) > 16*dense.Epsilon*math.Abs(e.Value) {
			return
		} else if e.Value != 0 {
			count++
		}
	}
	for i := range column {
		column[i] *= f.scale[i] * math.Sqrt(math.Abs(pivot.Value)/o.norm)
	}
	if count == order*(order+1)/2 {
		o.vector, o.norm = column, math.Copysign(o.norm, pivot.Value)
		o.b = f.p.B[o.index] / o.norm
	}
}
