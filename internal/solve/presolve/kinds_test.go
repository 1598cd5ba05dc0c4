package presolve

import (
	"fmt"
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/sdp"
)

// BenchmarkChainOfNorms presolves the shortest path through n gates, stated in cones and in arrow blocks.
func BenchmarkChainOfNorms(b *testing.B) {
	takes := func(cone.Kind) bool { return true }
	for _, n := range []int{10_000, 100_000} {
		p := new(sdp.Problem)
		for k := range n {
			p.Cone, p.C = append(p.Cone, cone.Block{Kind: cone.SecondOrder, Order: 3}), append(p.C, sdp.Entry{Block: k, Row: 1, Col: 1, Value: 1})
			p.A, p.B = append(p.A, sdp.Matrix{{Block: k, Value: -1}}, sdp.Matrix{{Block: k, Row: 2, Col: 2, Value: 1}}), append(p.B, -1, 0)
			if k > 0 {
				p.A[2*k+1] = append(p.A[2*k+1], sdp.Entry{Block: k - 1, Row: 2, Col: 2, Value: -1})
			}
		}
		for name, p := range map[string]*sdp.Problem{"cones": p, "arrows": rewrite.New(p.Cone, len(p.A), nil).Problem(p)} {
			b.Run(fmt.Sprint(name, n), func(b *testing.B) {
				for e := new(dense.Engine); b.Loop(); {
					r, err := WithNorms(e, p, takes).Reduce(e, Options{Tolerance: sdp.DefaultTolerance, Memory: 1 << 30, Takes: takes})
					if err != nil || r.Problem.Cone[n-1].Kind != cone.SecondOrder {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
