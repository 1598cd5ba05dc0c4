package sdlcp_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/conepath/conepath/classic/sdlcp"
	"github.com/conepath/conepath/cone"
)

// The ordinary complementarity problem s = Mx + q, with an M that is not symmetric.
func Example() {
	q := cone.Cone{{Kind: cone.Nonnegative, Order: 2}}.Zero()
	copy(q.Raw(0), []float64{-1, 3})
	m := func(dst, x *cone.Element) {
		s, v := dst.Raw(0), x.Raw(0)
		s[0] = v[0] + 2*v[1]
		s[1] = -2*v[0] + v[1]
	}

	ctx := context.Background()
	problem, err := sdlcp.Standard(ctx, m, q)
	if err != nil {
		log.Fatal(err)
	}
	result, err := sdlcp.Solve(ctx, problem, sdlcp.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: x = %.4f, s = %.4f\n", result.Status, result.Pair.X.Raw(0), result.Pair.S.Raw(0))
	// Output: optimal: x = [1.0000 0.0000], s = [0.0000 1.0000]
}

func ExampleMonotonicityError() {
	q := cone.Cone{{Kind: cone.PSD, Order: 3}}.Identity()
	_, err := sdlcp.Standard(context.Background(), func(dst, x *cone.Element) { dst.AddScaled(-2, x) }, q)

	var refusal *sdlcp.MonotonicityError
	if errors.As(err, &refusal) {
		fmt.Printf("ΔX•ΔS = %.1f\n", refusal.Witness.X.Dot(refusal.Witness.S))
	}
	// Output: ΔX•ΔS = -2.0
}
