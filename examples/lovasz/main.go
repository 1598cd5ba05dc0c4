// Lovasz computes the Lovász number of the 5-cycle, which is √5 and equals its
// Shannon capacity.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/sdp/model"
)

func main() {
	const n = 5
	m := model.New()
	x := m.Symmetric(n, model.PSD)
	m.Equal("trace", x.Trace(), model.Number(1))
	for i := range n {
		m.Equal(fmt.Sprint("edge ", i), x.At(i, (i+1)%n), model.Number(0))
	}
	m.Maximize(x.Sum())

	solution, err := conepath.SolveModel(context.Background(), m)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("ϑ = %.5f\n", solution.Objective)
}
