package cli

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath/classic/affine"
	"github.com/conepath/conepath/classic/predcorr"
	"github.com/conepath/conepath/classic/shortstep"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

func TestEveryMethodSolves(t *testing.T) {
	for _, line := range append(namedMethods.names(),
		"short-step --ksh 0", "two-sided --ksh 0.5 --upper inf", "lin-saigal-practical --schur cg", "lin-saigal --schur series --tol 1e-1",
	) {
		args := append([]string{"solve", petersen, "--json", "--quiet", "--method"}, strings.Fields(line)...)
		got := decodeOutput[struct {
			Objective float64    `json:"primal_objective"`
			DIMACS    sdp.Errors `json:"dimacs"`
		}](t, expectExit(t, 0, args...))
		if math.Abs(got.Objective-4) > 10*got.DIMACS.Max() {
			t.Errorf("%s: %+v, want the objective 4", line, got)
		}
	}
}

func TestMethodFlagsReachTheirFields(t *testing.T) {
	for line, want := range map[string]sdp.Method{
		"long-step --gamma .5 --sigma .25 --bits 9":            longstep.LongStep{Gamma: .5, Sigma: .25, L: 9},
		"two-sided --gamma .5 --sigma .25 --upper 2":           longstep.TwoSided{Gamma: .5, Sigma: .25, Upper: 2},
		"short-step --gamma .5 --delta .25":                    shortstep.Method{Gamma: .5, Delta: .25},
		"lin-saigal --alpha .5 --beta .25 --schur cg":          predcorr.Method{Alpha: .5, Beta: .25, Schur: predcorr.ConjugateGradients},
		"lin-saigal-modified --alpha .5 --beta .25 --schur cg": predcorr.Modified{Alpha: .5, Beta: .25, Schur: predcorr.ConjugateGradients},
		"lin-saigal-practical --beta .25 --schur series":       predcorr.Practical{Beta: .25, Schur: predcorr.Series},
		"affine --lambda .25":                                  affine.Method{Lambda: .25},
	} {
		var f methodFlags
		cmd := new(cobra.Command)
		f.register(cmd)
		if err := cmd.ParseFlags(strings.Fields("--method " + line)); err != nil {
			t.Fatal(err)
		}
		if got, err := f.method(); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v and error %v, want %+v", line, got, err, want)
		}
	}
}

func TestBadMethodFlags(t *testing.T) {
	for line, want := range map[string]string{
		"mehrotra --gamma 0.5":            "--gamma is for --method long-step, two-sided, short-step, not mehrotra",
		"long-step --ksh 0.5":             "--ksh is for",
		"long-step --sigma 0":             "--sigma is 0",
		"long-step --gamma 1":             "γ is 1",
		"short-step --delta 0.6":          "Theorem 4.1",
		"short-step --ksh 2":              "must lie in [0, 1]",
		"short-step --ksh 0.5 --map chol": "takes no map",
		"lin-saigal --schur seris":        `did you mean "series"?`,
	} {
		got := expectExit(t, 2, append([]string{"solve", petersen, "--method"}, strings.Fields(line)...)...)
		if !strings.Contains(got.stderr, want) {
			t.Errorf("%s: %q, want %q", line, got.stderr, want)
		}
	}
}
