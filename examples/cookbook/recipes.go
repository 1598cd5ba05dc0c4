package main

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp/model"
)

func control(ctx context.Context) error {
	a := model.Rows([][]float64{{0, 1}, {0, 0}}) // position and speed

	m := model.New()
	q, y, w := m.Symmetric(2, model.PSD), m.Matrix(1, 2, model.Free), m.Scalar(model.Free)
	for _, mass := range []float64{1, 2} {
		closed := a.Mul(q).Add(model.Column(0, 1/mass).Mul(y))
		m.Preceq("stable", closed.Add(closed.T()), model.Number(-1))
	}
	m.Succeq("effort", model.Block([][]model.Expr{{w, y}, {y.T(), q}}), model.Number(0)) // w ≥ YQ⁻¹Yᵀ
	m.Minimize(q.Trace().Add(w))

	solution, err := conepath.SolveModel(ctx, m)
	if err != nil {
		return err
	}
	var k mat.Dense // Kᵀ = Q⁻¹Yᵀ
	if err := k.Solve(solution.Value(q), solution.Value(y).T()); err != nil {
		return err
	}
	fmt.Printf("K = %.2f, cost at most %.3f\n", mat.Col(nil, 0, &k), solution.Objective)
	return nil
}

func statistics(ctx context.Context) error {
	settings := []float64{-1, -0.5, 0, 0.5, 1}

	m := model.New()
	share := m.Vector(len(settings), model.Nonnegative)
	var information model.Expr
	for i, t := range settings {
		f := model.Column(1, t, t*t)
		information = information.Add(share.At(i, 0).Mul(f.Mul(f.T())))
	}
	m.Equal("all runs", share.Sum(), model.Number(1))
	m.Maximize(model.DetRoot(information))

	solution, err := conepath.SolveModel(ctx, m)
	if err != nil {
		return err
	}
	for i, s := range solution.Floats(share) {
		if s > 1e-4 {
			fmt.Printf("%.0f%% at t = %g\n", 100*s, settings[i])
		}
	}
	return nil
}

func finance(ctx context.Context) error {
	mean := model.Column(0.03, 0.07, 0.11)
	covariance := model.Rows([][]float64{{0.01, 0.002, 0}, {0.002, 0.04, 0.01}, {0, 0.01, 0.09}})

	m := model.New()
	w, aversion := m.Vector(3, model.Nonnegative), m.Parameter(model.Number(1), model.Nonnegative)
	gain, variance := mean.Dot(w), model.QuadForm(w, covariance)
	m.Equal("budget", w.Sum(), model.Number(1))
	m.Maximize(gain.Sub(aversion.Mul(variance)))

	prepared := conepath.PrepareModel(m)
	for _, gamma := range []float64{1, 3, 20} {
		if err := m.Set(aversion, model.Number(gamma)); err != nil {
			return err
		}
		solution, err := prepared.Solve(ctx, conepath.Options{})
		if err != nil {
			return err
		}
		fmt.Printf("γ = %2g: weights %.2f, return %.3f, variance %.3f\n", gamma, solution.Floats(w), solution.Float(gain), solution.Float(variance))
	}
	return nil
}

func quantum(ctx context.Context) error {
	qubits := []int{2, 2}
	psi := model.ComplexConst(mat.NewCDense(4, 1, []complex128{0.6, 0, 0, 0.8i}))
	target := psi.Mul(psi.H())

	m := model.New()
	rho := m.Hermitian(4, model.PSD)
	m.Equal("a state", rho.Trace(), model.Number(1))
	m.Succeq("separable", rho.PartialTranspose(qubits, 1), model.Number(0))
	m.Maximize(target.Dot(rho))

	solution, err := conepath.SolveModel(ctx, m)
	if err != nil {
		return err
	}
	fmt.Printf("overlap at most %.4f\n", solution.Objective)
	fmt.Printf("the first qubit of ψ has the populations %.2f\n", solution.Floats(target.PartialTrace(qubits, 1).Diagonal()))
	return nil
}

func polynomials(ctx context.Context) error {
	p := []float64{5, -4, 0, 0, 1} // 5 − 4t + t⁴

	m := model.New()
	n := len(p)/2 + 1
	q, lambda := m.Symmetric(n, model.PSD), m.Scalar(model.Free)
	powers := make([]model.Constraint, len(p))
	for k := range p {
		coefficient := q.Select(func(i, j int) bool { return i+j == k }).Sum()
		if k == 0 {
			coefficient = coefficient.Add(lambda)
		}
		powers[k] = m.Equal(fmt.Sprint("t^", k), coefficient, model.Number(p[k]))
	}
	m.Maximize(lambda)

	solution, err := conepath.SolveModel(ctx, m)
	if err != nil {
		return err
	}
	fmt.Printf("the least value is %.4f, at t = %.2f\n", solution.Objective, solution.Dual(powers[1]).At(0, 0))
	return nil
}

func graphs(ctx context.Context) error {
	const n = 5
	apart := func(i, j int) bool { return i > j+1 } // in a path, only neighbours are joined

	m := model.New()
	p := m.Symmetric(n, model.Nonnegative)
	m.Equal("no edge", p.Select(apart), model.Number(0))
	m.Equal("probabilities", p.Mul(model.Ones(n, 1)), model.Number(1))
	m.Minimize(model.SpectralNorm(p.Sub(model.Ones(n, n).Scale(1.0 / n))))

	solution, err := conepath.SolveModel(ctx, m)
	if err != nil {
		return err
	}
	fmt.Printf("each step shrinks the error to %.4f of itself\n", solution.Objective)
	return nil
}
