package verify

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

// Along has what was measured at the iterates of a solve of [Options.On].
type Along struct {
	// Status is how the solve ended, as a word of [sdp.Status].
	Status   string    `json:"status"`
	Iterates []Iterate `json:"iterates"`
	// WorstPi, WorstTheta and WorstOmega are the indices in Iterates at which Π is
	// largest, Θ least and Ω largest. They are −1 if no iterate was analysed.
	WorstPi    int `json:"worst_pi"`
	WorstTheta int `json:"worst_theta"`
	WorstOmega int `json:"worst_omega"`
}

// An Iterate has the constants at one iterate, or else says why it has none.
type Iterate struct {
	Iteration int `json:"iteration"`
	*theory.Analysis
	Error string `json:"error,omitempty"`
}

const alongID = "run"

// along solves the problem of the options, and checks each iterate as it comes.
func (c *checker) along() {
	along := &Along{Iterates: []Iterate{}}
	ctx, stop := context.WithCancel(c.ctx)
	defer stop()
	var first *failure
	const matrices = 64 // that the analysis of an iterate holds, as a run with the plug-ins does
	result, err := conepath.Solve(memory.WithObserver(ctx, matrices), c.On, conepath.Options{
		Map: c.m, Scaling: c.set, Method: c.Method, Threads: 1, Exact: true, NoPresolve: c.NoPresolve,
		Observer: func(p sdp.Progress) {
			defer func() { // the solver must not take the end of the context for a plug-in's panic
				if r := recover(); r != nil && c.ctx.Err() == nil {
					panic(r)
				}
			}()
			if c.Observer != nil {
				c.Observer(fmt.Sprint("iterate ", p.Iteration))
			}
			if first == nil {
				if first = catch(func() { c.probeIterate(p) }); first != nil {
					first.message = fmt.Sprintf("At iterate %d: %s", p.Iteration, first.message)
				}
			}
			along.Iterates = append(along.Iterates, c.analyze(p))
		},
	})
	if c.ctx.Err() != nil {
		panic(canceled{c.ctx.Err()})
	}
	if err != nil && first == nil && c.breach == nil {
		panic(canceled{fmt.Errorf("verify: the solve: %w", err)})
	}
	if along.Status = string(result.Status); err != nil {
		along.Status = string(sdp.NumericalFailure)
	}
	along.WorstPi = along.worst(func(a *theory.Analysis) float64 { return a.Pi.Value })
	along.WorstTheta = along.worst(func(a *theory.Analysis) float64 { return -a.Theta.Value })
	along.WorstOmega = along.worst(func(a *theory.Analysis) float64 { return a.Omega.Value })
	c.report.Along = along
	if first != nil {
		panic(first)
	}
	missed := slices.DeleteFunc(slices.Clone(along.Iterates), func(i Iterate) bool { return i.Analysis != nil })
	if len(along.Iterates) == 0 {
		c.undecided("The solve ended as %s before its first iterate, so there was nothing to check.", along.Status)
	} else if 2*len(missed) > len(along.Iterates) {
		c.undecided("%d of %d iterates could not be analysed. At iterate %d: %s.", len(missed), len(along.Iterates), missed[0].Iteration, missed[0].Error)
	}
}

func (a *Along) worst(badness func(*theory.Analysis) float64) int {
	worst := -1
	for i, it := range a.Iterates {
		if it.Analysis != nil && (worst < 0 || badness(it.Analysis) > badness(a.Iterates[worst].Analysis)) {
			worst = i
		}
	}
	return worst
}

func (c *checker) analyze(p sdp.Progress) Iterate {
	var analysis theory.Analysis
	var err error
	caught := catch(func() {
		analysis, err = theory.Framework{Map: guarded{c.guard}, Scaling: guarded{c.guard}}.Analyze(c.ctx, p.Point.X, p.Point.S, c.Budget)
	})
	switch {
	case caught != nil:
		return Iterate{Iteration: p.Iteration, Error: caught.message}
	case err != nil:
		return Iterate{Iteration: p.Iteration, Error: err.Error()}
	case !algebra.Diagonal([]float64{analysis.Gamma, analysis.Pi.Value, analysis.Theta.Value, analysis.Omega.Value}).Finite() || analysis.Mu <= 0:
		return Iterate{Iteration: p.Iteration, Error: fmt.Sprintf("μ is %g, and the constants are not positive numbers", analysis.Mu)}
	}
	return Iterate{Iteration: p.Iteration, Analysis: &analysis}
}

// probeIterate runs the probes of Assumptions 1, 3, 5 and 6 on a few cells of an
// iterate, PSD blocks first. Each cell counts as a recipe
// of a shape of its own, so that rounding is told from a fault as in any hunt.
func (c *checker) probeIterate(p sdp.Progress) {
	const most = 6
	cells := slices.DeleteFunc(slices.Collect(lift.Cells(p.Point.X.Cone())), func(cell lift.Cell) bool { return cell.Order > MaxOrder })
	if len(cells) == 0 {
		c.undecided("Every block is beyond order %d, so the constants were measured, and no probe ran.", MaxOrder)
	}
	c.rng.Shuffle(len(cells), func(i, j int) { cells[i], cells[j] = cells[j], cells[i] })
	slices.SortStableFunc(cells, func(a, b lift.Cell) int { return cmp.Compare(min(b.Order, 2), min(a.Order, 2)) })
	for _, cell := range cells[:min(most, len(cells))] {
		x, s := cell.Matrices(p.Point.X, p.Point.S)
		w := point{x: algebra.Wrap(x).Scale(1), s: algebra.Wrap(s).Scale(1)}
		var scaled point
		if !attempt(func() { scaled = c.choose(w).pair }) {
			continue
		}
		given, inSet := c.recipeOf(w), c.recipeOf(scaled)
		c.chase(quarry{chosenPair, c.pairOf}, given)
		c.chase(quarry{invariantGap, c.rescaledOf}, inSet)
		c.chase(quarry{closerScaling, c.bestScaledOf}, inSet)
		for _, q := range append(c.derivatives(), c.products()...) {
			c.chase(q, inSet)
		}
	}
}

// recipeOf returns a recipe whose pair is w at scale 1.
func (c *checker) recipeOf(w point) recipe {
	own := &shape{flat: w.isDiagonal(), pair: func(_ *guard, k recipe, _, _ algebra.Matrix) point {
		return point{x: w.x.Scale(k.scale), s: w.s.Scale(k.scale)}
	}}
	k := c.draw(own, w.order(), rung{1, 1, 1, 1})
	k.condition = max(2, conditionOf(w.x)*conditionOf(w.s))
	return k
}
