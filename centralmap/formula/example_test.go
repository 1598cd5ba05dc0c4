package formula_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap/formula"
)

func Example() {
	m, err := formula.Parse("sqrt(S)*X*sqrt(S)")
	if err != nil {
		log.Fatal(err)
	}
	x := mat.NewSymDense(2, []float64{2, 1, 1, 2})
	s := mat.NewDiagDense(2, []float64{4, 9})
	phiX, err := m.PhiX(x, s)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4g\n", mat.Formatted(phiX.Apply(x)))
	// Output:
	// ⎡ 8   6⎤
	// ⎣ 6  18⎦
}

func ExampleNew() {
	m := formula.New(func(x, s formula.Expr) formula.Expr {
		l := x.Chol()
		return l.T().Mul(s).Mul(l)
	})
	fmt.Println(m)
	// Output: t(chol(X))*S*chol(X)
}

func ExampleSyntaxError() {
	_, err := formula.Parse("sym(XS)")
	fmt.Println(err)
	// Output: formula: column 5: unknown name "XS": write X*S
}
