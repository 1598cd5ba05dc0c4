package sdp

import (
	"math/big"
	"testing"
)

func TestAConventionRoundsBoundsOutward(t *testing.T) {
	c := Convention{Negated: true, Constant: big.NewRat(1, 10)}
	p := c.Proof(Proof{Lower: big.NewFloat(2), Upper: big.NewFloat(2)})
	lower, _ := p.Lower.Rat(nil)
	upper, _ := p.Upper.Rat(nil)
	if exact := big.NewRat(-19, 10); lower.Cmp(exact) >= 0 || upper.Cmp(exact) <= 0 || upper.Sub(upper, lower).Cmp(big.NewRat(1, 1e15)) > 0 {
		t.Errorf("got %v and %v", p.Lower, p.Upper)
	}
	if e := c.Evidence(Evidence{Lower: 2, HasLower: true}); e.HasLower || !e.HasUpper || e.Upper != -1.9 {
		t.Errorf("got %+v", e)
	}
}
