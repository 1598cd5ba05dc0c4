// Sumofsquares bounds the six-hump camel polynomial from below, by the largest λ
// for which p − λ is a sum of squares. The bound is its global minimum, although
// p has six local minima.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp/model"
)

// A monomial is the exponents of x and y.
type monomial struct{ x, y int }

// p = 4x² − 2.1x⁴ + x⁶/3 + xy − 4y² + 4y⁴.
var p = map[monomial]float64{{2, 0}: 4, {4, 0}: -2.1, {6, 0}: 1.0 / 3, {1, 1}: 1, {0, 2}: -4, {0, 4}: 4}

// A square in p − λ can use only the monomials in half its Newton polytope.
var basis = []monomial{{0, 0}, {1, 0}, {2, 0}, {3, 0}, {0, 1}, {1, 1}, {0, 2}}

func main() {
	// p = λ + vᵀQv with Q ⪰ 0, where v lists the basis.
	m := model.New()
	q, lambda := m.Symmetric(len(basis), model.PSD), m.Scalar(model.Free)
	coefficients := map[monomial]model.Expr{{0, 0}: lambda}
	for i, u := range basis {
		for j, v := range basis {
			uv := monomial{u.x + v.x, u.y + v.y}
			coefficients[uv] = coefficients[uv].Add(q.At(i, j))
		}
	}
	for uv, coefficient := range coefficients {
		m.Equal(fmt.Sprintf("x^%d y^%d", uv.x, uv.y), coefficient, model.Number(p[uv]))
	}
	m.Maximize(lambda)

	solution, err := conepath.SolveModel(context.Background(), m)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("p ≥ %.5f\n", solution.Float(lambda))
}
