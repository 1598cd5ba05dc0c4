package chordal

import (
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/sparse"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// A Plan is the cliques of the blocks that are worth converting, for one form.
type Plan struct {
	// Work estimates the operations of an iteration on the converted problem, at the rate of a
	// dense product. Numbers counts those in its blocks, and AnswerBytes is for the way back.
	Work, Numbers, AnswerBytes float64
	// Dual is set if the converted problem has X and S, and the two objectives, the other way round.
	Dual bool

	given *sdp.Problem
	trees []*tree // by block: nil if it stays
	// pins has the first constraint that says of an entry, and no more, that it is zero.
	pins map[position]int
}

// A position is an entry of the lower triangle of a block.
type position struct{ block, row, col int32 }

func positionOf(e sdp.Entry) position {
	return position{int32(e.Block), int32(max(e.Row, e.Col)), int32(min(e.Row, e.Col))}
}

const (
	// leastOrder is the order below which no block is worth a look.
	leastOrder = 40
	// A pattern is looked at if it fills no more than mostDensity of its block.
	mostDensity = 0.25
	// leastGain is the factor by which the cliques must be cheaper than their block.
	leastGain = 2
	// The form with unknowns is preferred up to accuracyWorth times the work of the other. Where X
	// has low rank, as is usual, the equations of the overlaps become degenerate, and square the
	// condition of the Schur matrix.
	accuracyWorth = 1.1
)

// Plans returns those for p, which is valid, with the best first. There are none if no block gains by one.
func Plans(p *sdp.Problem) []*Plan {
	if !slices.ContainsFunc(p.Cone, eligible) {
		return nil
	}
	primal := &Plan{given: p, trees: make([]*tree, len(p.Cone))}
	dual := &Plan{given: p, trees: make([]*tree, len(p.Cone)), Dual: true}
	for k, s := range primal.survey() {
		if s != nil {
			s.analyze()
		}
		primal.consider(k, s)
		dual.consider(k, s)
	}
	plans := []*Plan{primal, dual}
	if dual.Work < accuracyWorth*primal.Work {
		slices.Reverse(plans)
	}
	return slices.DeleteFunc(plans, func(plan *Plan) bool {
		return !slices.ContainsFunc(plan.trees, func(t *tree) bool { return t != nil })
	})
}

func eligible(b cone.Block) bool { return !b.Kind.IsVector() && b.Order >= leastOrder }

// A sketch is the sparse pattern of a block, in rows of its matrix.
type sketch struct {
	model
	order int
	ends  []int32 // of its edges, in pairs
	// anchors has the first entry of each constraint that touches the block and is no pin.
	anchors []int32
	// pinned counts the constraints that are.
	pinned float64

	// What the analysis finds: no cliques if the pattern is dense.
	edges   [][]int32
	cliques []sparse.Clique
}

// survey returns the sketch of each block that is sparse on one side.
func (p *Plan) survey() []*sketch {
	sketches := make([]*sketch, len(p.given.Cone))
	counts := make([]float64, len(sketches))
	for i, a := range p.given.A {
		if p.isPin(i) {
			counts[a[0].Block]++
		}
	}
	for k, b := range p.given.Cone {
		if eligible(b) {
			s := &sketch{model: model{overlaps, float64(widthOf(b))}, order: b.Degree()}
			if sketches[k] = s; counts[k] >= (1-mostDensity)*s.entries(float64(s.order)) {
				s.form, s.pinned = pins, counts[k]
			}
		}
	}
	seen := make([]int, len(sketches)) // the last matrix that touched each block, counted from 1
	for i, a := range append(slices.Clip(p.given.A), p.given.C) {
		for _, e := range a {
			s := sketches[e.Block]
			if s == nil || e.Value == 0 {
				continue
			}
			if s.form == pins && i < len(p.given.A) && p.isPin(i) {
				p.notePin(i)
				continue
			}
			u, v := int32(e.Row/int(s.width)), int32(e.Col/int(s.width))
			if seen[e.Block] <= i && i < len(p.given.A) {
				seen[e.Block], s.anchors = i+1, append(s.anchors, u, v)
			}
			if s.form != pins && u != v {
				s.ends = append(s.ends, u, v)
			}
		}
	}
	for k, s := range sketches {
		if s != nil && s.form == pins {
			s.ends = p.unpinned(k)
		}
	}
	return sketches
}

// isPin reports whether constraint i says that one entry off the diagonal is zero.
func (p *Plan) isPin(i int) bool {
	a := p.given.A[i]
	return len(a) == 1 && p.given.B[i] == 0 && a[0].Row != a[0].Col && a[0].Value != 0
}

func (p *Plan) notePin(i int) {
	if p.pins == nil {
		p.pins = make(map[position]int, len(p.given.A))
	}
	at := positionOf(p.given.A[i][0])
	if _, ok := p.pins[at]; !ok {
		p.pins[at] = i
	}
}

// unpinned returns the ends of the edges at which block k of X need not be zero.
func (p *Plan) unpinned(k int) (ends []int32) {
	b := p.given.Cone[k]
	width := widthOf(b)
	for i := range b.Order {
		for j := 0; j < i-i%width; j += width {
			if _, pinned := p.pins[position{int32(k), int32(i), int32(j)}]; !pinned {
				ends = append(ends, int32(i/width), int32(j/width))
			}
		}
	}
	return ends
}

// analyze finds the edges, each once, and the cliques.
func (s *sketch) analyze() {
	lower := sparse.Group(s.order, func(emit func(i, t int32)) {
		for t := 0; t < len(s.ends); t += 2 {
			emit(max(s.ends[t], s.ends[t+1]), int32(t))
		}
	})
	seen, most := make([]int32, s.order), mostDensity*float64(s.order)*float64(s.order)/2
	for i := range int32(s.order) {
		for _, t := range lower.At(i) {
			if j := min(s.ends[t], s.ends[t+1]); seen[j] != i {
				seen[j], s.edges = i, append(s.edges, s.ends[t:t+2])
			}
		}
		if float64(len(s.edges)) > most {
			return
		}
	}
	s.cliques = sparse.CliqueTree(s.order, s.edges, s.widest())
}

// widest returns the most rows that cliques may share. Beyond that, the equations of one overlap
// cost more than the whole block, or take gigabytes.
func (s *sketch) widest() int {
	const most = 160
	if s.form == pins {
		return s.order
	}
	return min(most, int(2*math.Sqrt(float64(s.order))))
}

// consider gives block k a tree if that saves work, and counts the block either way. Its sketch may be nil.
func (p *Plan) consider(k int, s *sketch) {
	b := p.given.Cone[k]
	if b.Kind.IsVector() {
		p.Numbers += float64(b.Order) // and its work is slight
		return
	}
	m, whole := model{overlaps, float64(widthOf(b))}, node{order: float64(b.Degree())}
	if s != nil {
		m, whole.constraints = s.model, float64(len(s.anchors)/2)+s.pinned
	}
	bar := m.cycles(whole) / leastGain
	if p.Dual && m.form == overlaps {
		m.form = unknowns
	}
	if s != nil && s.cliques != nil && p.Dual == (m.form == unknowns) {
		nodes := s.nodes()
		into, cycles, numbers := m.merge(s.cliques, nodes), 0.0, 0.0
		for c, v := range nodes {
			if into[c] == int32(c) {
				cycles, numbers = cycles+m.cycles(v), numbers+m.width*m.width*v.order*v.order
			}
		}
		if cycles < bar {
			t := newTree(b, m.form, s.cliques, into)
			p.trees[k], p.Work, p.Numbers = t, p.Work+schur.FlopsPerCycle*cycles, p.Numbers+numbers
			p.AnswerBytes += t.answerBytes(numbers)
			return
		}
	}
	if p.Dual {
		m.form = unknowns
	}
	p.Work, p.Numbers = p.Work+schur.FlopsPerCycle*m.cycles(whole), p.Numbers+float64(b.Len())
	p.AnswerBytes += entryBytes * float64(b.Len())
}

// nodes returns what the model needs to know of the cliques.
func (s *sketch) nodes() []node {
	cliques, edges := s.cliques, s.edges
	nodes, home := make([]node, len(cliques)), make([]int32, s.order)
	for k, c := range cliques {
		v := &nodes[k]
		v.order, v.shared = float64(len(c.Own)+len(c.Shared)), float64(len(c.Shared))
		for _, i := range c.Own {
			home[i] = int32(k)
		}
		if s.form == pins { // an entry that is at home here keeps its pin, unless it is an edge
			v.constraints = s.entries(v.order) - s.entries(v.shared) - float64(len(c.Own))
		} else if c.Parent >= 0 {
			nodes[c.Parent].below += s.entries(v.shared)
		}
	}
	for t := 0; t < len(s.anchors); t += 2 {
		nodes[min(home[s.anchors[t]], home[s.anchors[t+1]])].constraints++
	}
	for t := 0; t < len(edges) && s.form == pins; t++ {
		nodes[min(home[edges[t][0]], home[edges[t][1]])].constraints -= s.width
	}
	return nodes
}
