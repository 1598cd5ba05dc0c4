package formula_test

import (
	"testing"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
)

func TestClosedForms(t *testing.T) {
	for text, closed := range map[string]centralmap.CentralMap{
		"sym(X*S)":                 centralmap.AHO(),
		"(X*S + S*X)/2":            centralmap.AHO(),
		"sqrt(X)*S*sqrt(X)":        centralmap.Sqrt(),
		"t(chol(X))*S*chol(X)":     centralmap.Chol(),
		"V*V":                      centralmap.V2(),
		"sqrt(W)*X*S*inv(sqrt(W))": centralmap.V2(),
	} {
		agree(t, formula.MustParse(text), closed, 1e-10)
	}
}
