package formula

import (
	"fmt"
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A program is a formula as a list of distinct operations, each after its
// operands. X and S come first.
type program struct {
	nodes  []node
	result int
}

// An instruction is an operation on earlier nodes of a program.
type instruction struct {
	op   operation
	a, b int
	c    float64
}

type node struct {
	instruction
	symmetry symmetry
	source   string // the part of the formula that needs it
}

// A compiler turns terms into a program, in which equal parts are shared.
type compiler struct {
	program
	compiled map[*term]int
	emitted  map[instruction]int
	probes   probes
}

// compile returns the program of phi, with the symmetry that the probes find. It releases them.
func compile(phi *term, at probes) *program {
	c := compiler{compiled: map[*term]int{}, emitted: map[instruction]int{}, probes: at}
	defer c.probes.release()
	c.term(primal.term)
	c.term(dual.term)
	result := c.term(phi)
	return &program{nodes: c.nodes, result: result}
}

// term returns the node that computes t, or 0 for an absent operand.
func (c *compiler) term(t *term) int {
	k, done := c.compiled[t]
	if done || t == nil {
		return k
	}
	in := instruction{t.op, c.term(t.a), c.term(t.b), t.c}
	switch {
	case t.op == opTranspose && c.nodes[in.a].symmetry == symmetric, t.op == opMultiple && t.c == 1:
		k = in.a
	case t.op == opPower:
		k = c.power(in.a, t.c, t.text)
	default:
		k = c.emit(in, t.text)
	}
	c.compiled[t] = k
	return k
}

// power writes aᵖ in square roots, an inverse and products if 4p is an integer.
// Their derivatives are cheaper than divided differences, and an integer power
// is then defined whatever the signs of the eigenvalues.
func (c *compiler) power(a int, p float64, source string) int {
	times := func(a, b int) int { return c.emit(instruction{op: opProduct, a: a, b: b}, source) }
	switch {
	case 4*p != math.Trunc(4*p):
		return c.emit(instruction{op: opPower, a: a, c: p}, source)
	case p != math.Trunc(p):
		return c.power(c.emit(instruction{op: opSqrt, a: a}, source), 2*p, source)
	case p < 0:
		return c.power(c.emit(instruction{op: opInverse, a: a}, source), -p, source)
	case p == 0:
		return c.emit(instruction{op: opConstant, c: 1}, source)
	case p == 1:
		return a
	case math.Mod(p, 2) == 0:
		return c.power(times(a, a), p/2, source)
	}
	return times(a, c.power(a, p-1, source))
}

func (c *compiler) emit(in instruction, source string) int {
	k, done := c.emitted[in]
	if !done {
		k = len(c.nodes)
		c.emitted[in] = k
		c.nodes = append(c.nodes, node{instruction: in, source: source})
		c.nodes[k].symmetry = c.probes.judge(c.nodes)
	}
	return k
}

// An evaluation runs a program at one pair.
type evaluation struct {
	*recorder
	slots []slot // where on the tape each node's value is
}

// newEvaluation starts a tape at the pair (x, s). The caller must release it.
func newEvaluation(budget *dense.Budget, n int, x, s matrix, nodes int) *evaluation {
	t := &tape{n: n, budget: budget, steps: append(make([]step, 0, 2*nodes), step{value: x}, step{value: s})}
	return &evaluation{recorder: &recorder{t.workspace(), t}, slots: make([]slot, 0, nodes)}
}

// run records the whole program.
func (e *evaluation) run(p *program) (*tape, error) {
	for _, n := range p.nodes {
		smooth := e.tape.corner == nil
		if err := e.next(p.nodes); err != nil {
			return nil, fmt.Errorf("formula: %s: %w", n.source, err)
		}
		if smooth && e.tape.corner != nil {
			e.tape.corner = fmt.Errorf("formula: %s: %w", n.source, e.tape.corner)
		}
		e.tidy(n.symmetry)
	}
	e.tape.result = e.slots[p.result]
	return e.tape, nil
}

// last returns the value of the latest node.
func (e *evaluation) last() matrix { return e.value(e.slots[len(e.slots)-1]) }

// tidy clears the latest value of the skew part that rounding gave it.
func (e *evaluation) tidy(s symmetry) {
	if v := e.last(); s == symmetric && v.isFull() {
		e.engine.Symmetrize(v.full)
	}
}

// next records the first node that has no value yet.
func (e *evaluation) next(nodes []node) error {
	v, err := e.record(nodes[len(e.slots)].instruction, nodes)
	if err != nil {
		return err
	}
	if !e.value(v).isFinite() {
		return errOverflow
	}
	e.slots = append(e.slots, v)
	return nil
}

func (e *evaluation) record(in instruction, nodes []node) (slot, error) {
	if in.op == opX {
		return slotX, nil
	}
	a, b := e.slots[in.a], e.slots[in.b]
	symmetryA, symmetryB := nodes[in.a].symmetry, nodes[in.b].symmetry
	switch in.op {
	case opS:
		return slotS, nil
	case opConstant:
		return e.constant(e.scalar(in.c)), nil
	case opSum:
		return e.combination(1, a, 1, b), nil
	case opMultiple:
		return e.multiple(in.c, a), nil
	case opProduct:
		return e.times(a, b), nil
	case opTranspose:
		return e.linear(operand{a, transposition{}}), nil
	case opTrace:
		return e.linear(operand{a, tracing{}}), nil
	case opInverse:
		return e.inverse(a)
	case opSqrt:
		return e.apply(squareRoot{}, a, symmetryA == symmetric)
	case opPower:
		return e.apply(power(in.c), a, symmetryA == symmetric)
	case opLog:
		return e.apply(logarithm{}, a, symmetryA == symmetric)
	case opExp:
		return e.apply(exponential{}, a, symmetryA == symmetric)
	}
	if !symmetryA.holds(e.value(a)) || !symmetryB.holds(e.value(b)) {
		return 0, errUnsymmetric
	}
	if in.op == opCholesky {
		return e.cholesky(a)
	}
	return e.scalingPoint(a, b)
}
