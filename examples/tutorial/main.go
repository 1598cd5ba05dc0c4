// Tutorial has the later steps of docs/tutorial.md: how closely can A and C be correlated, given
// the correlations of both with B?
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp/model"
)

func main() {
	for _, step := range []func(context.Context, *model.Model, model.Expr) error{check, repair, conflict, mistake} {
		m := model.New()
		r := m.Symmetric(3, model.Free)
		m.Succeq("no negative variance", r, model.Number(0))
		m.Equal("unit diagonal", r.Diagonal(), model.Number(1))
		m.Equal("A with B", r.At(0, 1), model.Number(0.8))
		m.Equal("B with C", r.At(1, 2), model.Number(0.6))
		m.Maximize(r.At(0, 2))
		if err := step(context.Background(), m, r); err != nil {
			log.Fatal(err)
		}
	}
}

func check(ctx context.Context, m *model.Model, r model.Expr) error {
	solution, err := conepath.Options{Certify: true}.SolveModel(ctx, m)
	if err != nil {
		return err
	}
	for _, v := range solution.Violations() {
		fmt.Printf("%v is met: %t\n", v.Constraint, v.Amount < 1e-6)
	}
	fmt.Printf("proved: %.5f ≤ optimum ≤ %.5f\n", solution.Proved.Lower, solution.Proved.Upper)
	fmt.Println("on the edge:", mat.Det(solution.Value(r)) < 1e-6)
	return nil
}

func repair(ctx context.Context, m *model.Model, r model.Expr) error {
	guess := model.Rows([][]float64{{1, 0.8, -0.3}, {0.8, 1, 0.6}, {-0.3, 0.6, 1}})
	m.Minimize(model.Norm(r.Sub(guess)))
	solution, err := conepath.SolveModel(ctx, m)
	if err != nil {
		return err
	}
	fmt.Printf("the guess is %.3f away from a true correlation matrix\n", solution.Objective)
	return nil
}

func conflict(ctx context.Context, m *model.Model, r model.Expr) error {
	m.LessEq("A against C", r.At(0, 2), model.Number(-0.3))
	m.GreaterEq("harmless", r, model.Number(-1))
	solution, err := conepath.SolveModel(ctx, m)
	if solution == nil || solution.Status != model.Infeasible {
		return err
	}
	constraints, err := conepath.Conflict(ctx, m)
	fmt.Println(constraints)
	return err
}

func mistake(ctx context.Context, m *model.Model, r model.Expr) error {
	m.Maximize(model.Norm(r))
	_, err := conepath.SolveModel(ctx, m)
	var e *model.Error
	if errors.As(err, &e) {
		fmt.Printf("%s:%d\n%v\n", filepath.Base(e.File), e.Line, err)
		return nil
	}
	return err
}
