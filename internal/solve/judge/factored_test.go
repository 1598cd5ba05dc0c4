package judge

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// randomEntries returns some entries of each block of c, none of them twice.
func randomEntries(rng *rand.Rand, c cone.Cone, share float64, blocks ...int) (a sdp.Matrix) {
	for _, k := range blocks {
		for i := range c[k].Order {
			for j := range i + 1 {
				if c[k].Index(i, j) >= 0 && (c[k].Kind != cone.Hermitian || c[k].States(i, j)) && rng.Float64()*float64(c[k].Order) < share {
					a = append(a, sdp.Entry{Block: k, Row: i, Col: j, Value: rng.NormFloat64()})
				}
			}
		}
	}
	return a
}

func TestFactoredErrorsAreThoseOfTheDensePoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	c := cone.Cone{
		{Kind: cone.PSD, Order: 130}, {Kind: cone.PSD, Order: 110}, {Kind: cone.PSD, Order: 4}, {Kind: cone.Nonnegative, Order: 3},
		{Kind: cone.Hermitian, Order: 6}, {Kind: cone.SecondOrder, Order: 4}, {Kind: cone.Free, Order: 2},
	}
	all := []int{0, 1, 2, 3, 4, 5, 6}
	p := &sdp.Problem{Cone: c, C: randomEntries(rng, c, 4, all...)}
	point := sdp.FactoredPoint{R: make([]*mat.Dense, len(c)), X: randomEntries(rng, c, 4, 1, 3, 4, 5, 6), S: randomEntries(rng, c, 4, all...)}
	for range 9 {
		p.A, p.B, point.Y = append(p.A, randomEntries(rng, c, 2, all...)), append(p.B, rng.NormFloat64()), append(point.Y, rng.NormFloat64())
	}
	for _, k := range []int{0, 2} {
		point.R[k] = mat.NewDense(c[k].Order, 3, nil)
		point.R[k].Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, point.R[k])
	}
	if err := p.ValidateFactored(point); err != nil {
		t.Fatal(err)
	}
	want := p.Errors(point.Dense(c))
	for _, limit := range []int64{1 << 30, 0} {
		got, estimated := NewFactored(new(dense.Engine), p, point, limit).Errors()
		for i := range got {
			if math.Abs(got[i]-want[i]) > 1e-5*math.Abs(want[i]) || want[i] == 0 || estimated != (limit == 0) {
				t.Errorf("limit %d: error %d is %v, not %v; estimated: %v", limit, i+1, got[i], want[i], estimated)
			}
		}
	}
	var again sdp.Result
	if text, err := json.Marshal(sdp.Result{Factored: &point}); err != nil || json.Unmarshal(text, &again) != nil || !reflect.DeepEqual(*again.Factored, point) {
		t.Errorf("the point does not come back from JSON: %v", err)
	}
}

// evenCycle returns the relaxation of max-cut on a cycle, and its answer, whose value is −2n.
// The slack has so much room.
func evenCycle(n int, room float64) (*sdp.Problem, sdp.FactoredPoint) {
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: n}}}
	point := sdp.FactoredPoint{R: []*mat.Dense{mat.NewDense(n, 1, nil)}}
	for i := range n {
		edge := sdp.Entry{Row: i, Col: (i + 1) % n, Value: 1}
		p.C, p.A, p.B = append(p.C, edge), append(p.A, sdp.Matrix{{Row: i, Col: i, Value: 1}}), append(p.B, 1)
		point.R[0].Set(i, 0, float64(1-2*(i%2)))
		point.Y, point.S = append(point.Y, -2-room), append(point.S, edge, sdp.Entry{Row: i, Col: i, Value: 2 + room})
	}
	return p, point
}

func TestFactoredEvidence(t *testing.T) {
	const n, optimum, tolerance = 200, -400, 1e-7
	for _, c := range []struct {
		name         string
		room, length float64 // of the slack, and of the rows of R
		limit        int64
		status       sdp.Status
		evidence     string
	}{
		{"feasible", 1e-9, 1, 1 << 30, sdp.Optimal, "both"},
		{"rows too long", 1e-9, 1 + 1e-9, 1 << 30, sdp.Optimal, "both"},
		{"slack just outside", -1e-9, 1, 1 << 30, sdp.Optimal, "upper"},
		{"slack outside", -1e-5, 1, 1 << 30, sdp.Inaccurate, "upper"},
		{"no room for a factor", 1e-9, 1, 5000, sdp.Optimal, "none"},
	} {
		p, point := evenCycle(n, c.room)
		point.R[0].Scale(c.length, point.R[0])
		r, _ := NewFactored(new(dense.Engine), p, point, c.limit).Final(sdp.Result{Status: sdp.Optimal}, tolerance, false)
		e := r.Evidence
		if r.Status != c.status || e.String() != c.evidence || r.Estimated != (c.limit < 1<<30) {
			t.Errorf("%s: %s with evidence %v, estimated %v: %s", c.name, r.Status, e, r.Estimated, r.Message)
		}
		if e.HasLower && e.Lower > optimum || e.HasUpper && (e.Upper < optimum || e.Upper > optimum*(1-tolerance)) {
			t.Errorf("%s: the bounds are %v and %v", c.name, e.Lower, e.Upper)
		}
		if want := max(0, -c.room) / 2; c.limit == 1<<30 && math.Abs(r.Errors[3]-want) > 1e-4*want {
			t.Errorf("%s: the fourth error is %v, not %v", c.name, r.Errors[3], want)
		}
	}
}
