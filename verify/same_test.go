package verify_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/theory"
	"github.com/conepath/conepath/verify"
)

// Each group is one direction, and every other known pair is alone. The sets of the
// last group differ by a diagonal scaling, which leaves LᵀSL as it is.
func TestKnownPairsFallIntoTheirGroups(t *testing.T) {
	groups := []string{"aho+nt sqrt+hkm v2+nt", "aho+dual-hkm sqrt+dual-hkm", "sqrt+nt v2+dual-hkm",
		"chol+nt chol+hkm chol+dual-hkm chol+lower"}
	for _, m := range []centralmap.CentralMap{aho, sqrt, chol, v2} {
		for _, set := range []scaling.ScalingSet{nt, scaling.HKM(), scaling.DualHKM(), anyOne} {
			own := fmt.Sprintf("%v+%v", m, set)
			want := []string{own}
			for _, group := range groups {
				if slices.Contains(strings.Fields(group), own) {
					want = strings.Fields(group)
				}
			}
			if got := must(verify.SameAs(t.Context(), m, set)); !slices.Equal(got, want) {
				t.Errorf("%s is the same as %v, want %v", own, got, want)
			}
		}
	}
}

func TestSameAs(t *testing.T) {
	for _, c := range []struct {
		m    centralmap.CentralMap
		set  scaling.ScalingSet
		want string
	}{
		{parse("sym(pow(X,0.25)*S*pow(X,0.75))"), scaling.DualHKM(), "aho+dual-hkm sqrt+dual-hkm"},
		{parse("sym(pow(X,0.25)*S*pow(X,0.75))"), nt, ""},
		{parse("3*sym(X*S)/trace(I)"), scaling.HKM(), "aho+hkm"},
		{parse("sym(X*S)"), anyOne, "aho+identity"},
		{parse("V"), nt, ""}, // the E of aho+nt, with another right-hand side
		{parse("V*V + 1e-12*V"), nt, ""},
		{parse("sym(X*S) + 1e-4*sqrt(X)*S*sqrt(X)"), nt, ""},
		{parse("X*S"), nt, ""},
		{parse("trace(X*S)*I"), nt, ""},
		{switched{aho, sqrt, func(x, _ sym) bool { return x.SymmetricDim() >= 6 }}, scaling.HKM(), ""},
		{switched{aho, sqrt, func(x, _ sym) bool { return x.SymmetricDim() >= 64 }}, scaling.HKM(), ""},
	} {
		if got := must(verify.SameAs(t.Context(), c.m, c.set)); got == nil || strings.Join(got, " ") != c.want {
			t.Errorf("%v on %v is the same as %#v, want %q", c.m, c.set, got, c.want)
		}
	}
}

func TestSameDirection(t *testing.T) {
	left, right := theory.Framework{Map: parse("sym(pow(X,0.3)*S*pow(X,0.7))")}, theory.Framework{Map: parse("2*sym(pow(X,0.7)*S*pow(X,0.3))"), Scaling: nt}
	if !must(verify.SameDirection(t.Context(), left, right)) || must(verify.SameDirection(t.Context(), left, theory.Framework{})) {
		t.Error("a formula must give the direction of its transpose, and not the default one")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := verify.SameDirection(ctx, left, right); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}
