package newton_test

import (
	"errors"
	"math"
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

func TestAPointBeyondTheAddressesIsRefused(t *testing.T) {
	p := &sdp.Problem{Cone: cone.Cone{{Order: 1 << 30}}}
	if _, err := newton.NewSolver(t.Context(), p, newton.Options{}); !errors.Is(err, memory.ErrLimit) {
		t.Errorf("got %v", err)
	}
	defer func() {
		if recover() == nil {
			t.Error("the square of the order wrapped round to zero")
		}
	}()
	cone.Cone{{Order: math.MaxInt/2 + 1}}.Zero()
}
