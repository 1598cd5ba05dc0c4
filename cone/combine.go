package cone

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Compose returns the product of one or more operators. The last acts first.
func Compose(ops ...Operator) Operator {
	var factors []Operator
	for _, op := range operands(ops) {
		if c, ok := op.(*composition); ok {
			factors = append(factors, c.factors...)
		} else {
			factors = append(factors, op)
		}
	}
	merged := factors[:1]
	for _, op := range factors[1:] {
		if product, ok := merge(merged[len(merged)-1], op); ok {
			merged[len(merged)-1] = product
		} else {
			merged = append(merged, op)
		}
	}
	if len(merged) == 1 {
		return merged[0]
	}
	return &composition{merged}
}

// operands returns a copy of ops, which must have one order.
func operands(ops []Operator) []Operator {
	if len(ops) == 0 {
		panic(mat.ErrZeroLength)
	}
	for _, op := range ops {
		conform(op, ops[0].Order())
	}
	return slices.Clone(ops)
}

// merge returns ab as one structured operator, if both have one structure.
func merge(a, b Operator) (Operator, bool) {
	switch a := a.(type) {
	case *entrywise:
		if b, ok := b.(*entrywise); ok {
			return &entrywise{a.n, func(i, j int) float64 { return a.weight(i, j) * b.weight(i, j) }}, true
		}
	case *congruence:
		if b, ok := b.(*congruence); ok {
			return &congruence{a.p.Mul(b.p)}, true
		}
	}
	return nil, false
}

type composition struct{ factors []Operator }

func (c *composition) Order() int { return c.factors[0].Order() }

func (c *composition) Apply(a mat.Symmetric) *mat.SymDense {
	var image *mat.SymDense
	for _, op := range slices.Backward(c.factors) {
		image = imageOf(op, a)
		a = image
	}
	return image
}

func (c *composition) Adjoint() Operator {
	var adjoints []Operator
	for _, op := range slices.Backward(c.factors) {
		adjoints = append(adjoints, Adjoint(op))
	}
	return Compose(adjoints...)
}

func (c *composition) Inverse() (Operator, error) {
	var inverses []Operator
	for _, op := range slices.Backward(c.factors) {
		inverse, err := Inverse(op)
		if err != nil {
			return nil, err
		}
		inverses = append(inverses, inverse)
	}
	return Compose(inverses...), nil
}

// Scale returns c times op.
func Scale(c float64, op Operator) Operator {
	return Compose(&entrywise{op.Order(), func(int, int) float64 { return c }}, op)
}

// Sum returns the sum of one or more operators.
func Sum(ops ...Operator) Operator { return &sum{operands(ops)} }

type sum struct{ terms []Operator }

func (s *sum) Order() int { return s.terms[0].Order() }

func (s *sum) Apply(a mat.Symmetric) *mat.SymDense {
	total := imageOf(s.terms[0], a)
	for _, op := range s.terms[1:] {
		total.AddSym(total, imageOf(op, a))
	}
	return total
}

func (s *sum) Adjoint() Operator {
	adjoints := make([]Operator, len(s.terms))
	for i, op := range s.terms {
		adjoints[i] = Adjoint(op)
	}
	return &sum{adjoints}
}
