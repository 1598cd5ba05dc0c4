package main

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/problem/format"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/sdp"
)

// auditWide is audit for an answer that needs all its digits. It computes in rationals.
// Other cones are rewritten in the two kinds that it knows, and the point with them.
func auditWide(in format.File, answered *sdp.WideAnswer, a answer) error {
	if answered == nil || in.Exact == nil {
		return errors.New("the solution file has no wide point, or the problem no exact numbers")
	}
	rewriting := rewrite.New(in.Cone, len(in.A), nil)
	rounded, p, point, tau := in.Problem, rewriting.Rational(in.Exact()), answered.Point, big.NewRat(1, 1)
	if !rewriting.Same() {
		point = rewriting.ForwardWide(point)
	}
	if strings.HasSuffix(string(a.Status), "_infeasible") {
		tau = new(big.Rat)
	}
	x, s, y := rationals(point.X), rationals(point.S), rationals([][]*big.Float{point.Y})[0]
	dot := func(a sdp.RationalMatrix) *big.Rat {
		sum := new(big.Rat)
		for _, e := range a {
			v := x[e.Block][p.Cone[e.Block].Index(e.Row, e.Col)]
			if addProduct(sum, e.Value, v); e.Row != e.Col {
				addProduct(sum, e.Value, v)
			}
		}
		return sum
	}
	residual, minusTau, dual, worstRow := rationals(point.S), new(big.Rat).Neg(tau), new(big.Rat), 0.0
	add := func(a sdp.RationalMatrix, factor *big.Rat) {
		for _, e := range a {
			b, r := p.Cone[e.Block], residual[e.Block]
			r[b.Index(e.Col, e.Row)] = addProduct(r[b.Index(e.Row, e.Col)], e.Value, factor)
		}
	}
	add(p.C, minusTau)
	for i, a := range p.A {
		add(a, y[i])
		addProduct(dual, p.B[i], y[i])
		worstRow = max(worstRow, size(addProduct(dot(a), p.B[i], minusTau)))
	}
	unitB, unitC, primal := 1+floats.Norm(rounded.B, math.Inf(1)), 1.0, dot(p.C)
	for _, e := range rounded.C {
		unitC = max(unitC, 1+math.Abs(e.Value))
	}
	bound, gap := (1+rounding)*sdp.DefaultTolerance, new(big.Rat).Sub(primal, dual)
	switch {
	case worstRow > bound*unitB || slices.ContainsFunc(slices.Concat(residual...), func(r *big.Rat) bool { return size(r) > bound*unitC }):
		return errors.New("the wide solution misses an equation")
	case !definite(p.Cone, x, bound*unitB) || !definite(p.Cone, s, bound*unitC):
		return errors.New("the wide solution is outside the cone")
	case tau.Sign() == 0 && size(gap.Add(gap, big.NewRat(1, 1))) > bound:
		return errors.New("the wide certificate does not gain 1")
	case tau.Sign() != 0 && size(gap) > bound*(1+size(primal)+size(dual)):
		return fmt.Errorf("the wide solution has a gap of %.1e", size(gap))
	}
	return nil
}

func addProduct(sum, u, v *big.Rat) *big.Rat { return sum.Add(sum, new(big.Rat).Mul(u, v)) }

func size(r *big.Rat) float64 {
	v, _ := r.Float64()
	return math.Abs(v)
}

func rationals(blocks [][]*big.Float) [][]*big.Rat {
	exact := make([][]*big.Rat, len(blocks))
	for k, block := range blocks {
		for _, v := range block {
			r, _ := v.Rat(nil)
			exact[k] = append(exact[k], r)
		}
	}
	return exact
}

// definite reports whether x + shift·I is positive definite, by elimination in 4,096 bits.
func definite(c cone.Cone, x [][]*big.Rat, shift float64) bool {
	for k, b := range c {
		n := b.Len() / b.Order
		for entries := range slices.Chunk(x[k], n*n) {
			a := make([]big.Float, n*n)
			for t, v := range entries {
				a[t].SetPrec(4096).SetRat(v)
			}
			for p := range n {
				pivot := &a[p*n+p]
				if pivot.Add(pivot, big.NewFloat(shift)).Sign() <= 0 {
					return false
				}
				for i := p + 1; i < n; i++ {
					factor := new(big.Float).Quo(&a[i*n+p], pivot)
					for j := p + 1; j <= i; j++ {
						a[i*n+j].Sub(&a[i*n+j], new(big.Float).Mul(factor, &a[j*n+p]))
					}
				}
			}
		}
	}
	return true
}
