package verify

import (
	"cmp"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/algebra"
)

// contract checks that the plug-ins behave. It runs last, and so also answers
// for whatever the guard saw during the other checks.
func (c *checker) contract() {
	pairs, n := c.pairs(c.small(1, 2, 3)...), cmp.Or(c.Order, 3)
	for _, large := range c.orders(denseOrder, topOrder) {
		pairs = append(pairs, c.pairs(large)[1:3]...)
	}
	for _, r := range []rung{{1e4, 1e8, 1, 1}, {3, 1e9, 1, 1}, {10, 10, 1e-12, 1}, {10, 10, 1, 1e12}, {10, 10, 1, 1e-12}, {10, 10, 1e8, 1}} {
		pairs = append(pairs, c.directed(c.draw(diagonal, n, r).build(c.guard)), c.directed(c.draw(general, n, r).build(c.guard)))
	}
	pairs = append(pairs, c.directed(c.draw(diagonal, n, rung{10, 1e32, 1e-8, 1}).build(c.guard))) // as at the end of a solve
	for _, w := range pairs {
		for _, p := range []*probe{mapCalls, setCalls, mapState, setState} {
			if c.breach != nil {
				panic(c.breach)
			}
			attempt(func() { c.try(p, w) }) // an error is in order here; A1 and A5 judge those
		}
	}
	if c.breach != nil {
		panic(c.breach)
	}
	if c.finding.measurement(mapState).Samples == 0 { // nothing could be learnt
		c.try(mapCalls, pairs[0])
	}
}

// mapCalls and setCalls repeat any call of a required method. They get their
// measures in init, since those refer to them.
var (
	mapCalls = define(probe{name: "map-calls"})
	setCalls = define(probe{name: "set-calls"})
)

func init() {
	mapCalls.measure = plainly(func(g *guard, w point) float64 {
		if w.a.Order() == 0 {
			w.a, w.b = w.x, w.s
		}
		g.mapAnswers(w)
		return 0
	})
	setCalls.measure = plainly(func(g *guard, w point) float64 {
		g.contains(w, membership)
		g.choose(w)
		return 0
	})
}

// A reader returns the present contents of something that a plug-in returned.
type reader struct {
	method string
	read   func() algebra.Matrix
}

// stateProbe returns a probe for state that outlives a call. use calls a plug-in
// without the guard's copies, and returns readers for what it got. Those must
// not change when the arguments are overwritten, nor when the plug-in is used
// elsewhere, and the plug-in must answer the same a second time.
func stateProbe(name string, on func(*guard, string, point) call, use func(g *guard, x, s mat.Symmetric, w point) ([]reader, error)) *probe {
	const rounding = 1e-12
	return define(probe{name: name, tolerance: rounding, measure: func(g *guard, w point) (residual float64, advice string) {
		read := func(readers []reader) (answers []answer) {
			for _, r := range readers {
				answers = append(answers, answer{r.method, r.read()})
			}
			return answers
		}
		on(g, "The plug-in", w).run(func([]mat.Symmetric) error {
			x, s := w.x.Copy().Sym(), w.s.Copy().Sym()
			readers, err := use(g, x, s, w)
			if err != nil {
				return err
			}
			want := read(readers)
			hold := func(readers []reader, fault string) {
				if change, method := differ(want, read(readers)); residual <= rounding && change > residual {
					residual, advice = change, method+" "+fault
				}
			}
			x.ScaleSym(1.5, x)
			s.ScaleSym(0.75, s)
			hold(readers, "keeps X or S: its result changed when they were overwritten, as the solver does. Copy what you keep.")
			elsewhere := point{x: w.x.Scale(0.5), s: w.s.Plus(0.5, diagonalOf(w.s)), a: w.a.Scale(2), b: w.b.Scale(-1)}
			others, err := use(g, elsewhere.x.Sym(), elsewhere.s.Sym(), elsewhere)
			if err != nil {
				return err
			}
			read(others)
			hold(readers, "shares storage between calls: a later call changed its result. Return new matrices, and keep no scratch space in the plug-in.")
			again, err := use(g, w.x.Copy().Sym(), w.s.Copy().Sym(), w)
			if err == nil {
				hold(again, "gave another answer to the same question. A plug-in holds no mutable state.")
			}
			return err
		})
		return residual, advice
	}})
}

var mapState = stateProbe("map-state", (*guard).onMap, func(g *guard, x, s mat.Symmetric, w point) ([]reader, error) {
	phi, err := g.m.Phi(x, s)
	if err != nil {
		return nil, err
	}
	phiX, err := g.m.PhiX(x, s)
	if err != nil {
		return nil, err
	}
	phiS, err := g.m.PhiS(x, s)
	if err != nil {
		return nil, err
	}
	second, err := g.m.PhiSecond(x, s)
	if err != nil {
		return nil, err
	}
	readers := []reader{{"Phi", func() algebra.Matrix { return algebra.From(phi) }}}
	add := func(method string, apply func(a, b mat.Symmetric) *mat.SymDense) {
		first := apply(w.a.Copy().Sym(), w.b.Copy().Sym())
		apply(w.x.Copy().Sym(), w.s.Copy().Sym())
		kept := algebra.From(first)
		readers = append(readers, reader{method, func() algebra.Matrix {
			// The sum changes if an earlier image does, or a new one.
			drift := algebra.From(first).Minus(kept)
			return algebra.From(apply(w.a.Copy().Sym(), w.b.Copy().Sym())).Plus(1, drift)
		}})
	}
	add("PhiX", func(a, _ mat.Symmetric) *mat.SymDense { return phiX.Apply(a) })
	add("PhiS", func(_, b mat.Symmetric) *mat.SymDense { return phiS.Apply(b) })
	add("PhiSecond", second)
	return readers, nil
})

var setState = stateProbe("set-state", (*guard).onSet, func(g *guard, x, s mat.Symmetric, _ point) ([]reader, error) {
	t, err := g.set.Choose(x, s)
	if err != nil {
		return nil, err
	}
	var readers []reader
	for _, a := range []mat.Matrix{t.P, t.Inverse, t.X, t.S} {
		if a != nil {
			readers = append(readers, reader{"Choose", func() algebra.Matrix { return algebra.From(a) }})
		}
	}
	return readers, nil
})
