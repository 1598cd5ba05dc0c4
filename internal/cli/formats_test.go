package cli

import (
	"math"
	"path/filepath"
	"strings"
	"testing"
)

const (
	disc      = "../../sdp/cbf/testdata/disc.cbf"
	hermitian = "../../sdp/sedumi/testdata/complex-at.mat"
	square    = "../../sdp/sedumi/testdata/square-at.mat"
)

var discOptimum = math.Sqrt(3) - 0.5

// A statedResult is the keys that depend on a file's terms.
type statedResult struct {
	Primal float64 `json:"primal_objective"`
	Dual   float64 `json:"dual_objective"`
	Lower  float64 `json:"lower_bound"`
	Upper  float64 `json:"upper_bound"`
}

func stated(t *testing.T, args ...string) statedResult {
	t.Helper()
	return decodeOutput[statedResult](t, expectExit(t, 0, append(args, "--json")...))
}

func (r statedResult) near(optimum float64) bool {
	return max(math.Abs(r.Primal-optimum), math.Abs(r.Dual-optimum)) < 1e-6*(1+math.Abs(optimum))
}

func TestResultsAreInTheTermsOfEachFormat(t *testing.T) {
	for path, optimum := range map[string]float64{disc: discOptimum, square: 17} {
		solution := filepath.Join(t.TempDir(), "solution")
		for _, args := range [][]string{
			{"solve", path, "--certify", "--solution", solution},
			{"check", path, solution},
			{"solve", path, "--certify", "--initial", solution, "--precision", "32", "--solution", solution},
			{"check", path, solution},
		} {
			if r := stated(t, args...); !r.near(optimum) || r.Lower > optimum+1e-15 || r.Upper < optimum-1e-15 || r.Upper-r.Lower > 1e-4 {
				t.Errorf("%v: got %+v, want %v", args, r, optimum)
			}
		}
		runs := decodeOutput[struct{ Runs []statedResult }](t, expectExit(t, 0, "compare", path, "--map", "aho", "--json")).Runs
		if !runs[0].near(optimum) {
			t.Errorf("compare %s: got %+v", path, runs)
		}
	}
}

func TestStatusesAreThoseOfTheFileInEitherForm(t *testing.T) {
	const start = "VER\n3\nOBJSENSE\nMAX\n"
	for text, code := range map[string]exitCode{
		"VAR\n2 1\nL+ 2\nCON\n1 1\nL= 1\nACOORD\n2\n0 0 2\n0 1 2\nBCOORD\n1\n0 1\n":     exitPrimalInfeasible,
		"VAR\n1 1\nF 1\nCON\n2 1\nL+ 2\nACOORD\n2\n0 0 2\n1 0 -2\nBCOORD\n1\n0 -1\n":    exitPrimalInfeasible,
		"VAR\n2 1\nL+ 2\nCON\n1 1\nL= 1\nACOORD\n2\n0 0 2\n0 1 -2\nOBJACOORD\n1\n0 1\n": exitDualInfeasible,
		"VAR\n1 1\nF 1\nCON\n2 1\nL+ 2\nACOORD\n2\n0 0 2\n1 0 3\nOBJACOORD\n1\n0 1\n":   exitDualInfeasible,
		"VAR\n1 1\nL= 1\nOBJACOORD\n1\n0 1\n":                                           0,
	} {
		path := scratchFile(t, "problem", start+text)
		expectExit(t, int(code), "solve", path)
		expectExit(t, 0, "convert", path, path+".cbf")
		expectExit(t, int(code), "solve", path+".cbf")
	}
}

func TestConvertKeepsTheOptimumOrSaysHowToGetItBack(t *testing.T) {
	complexOptimum := stated(t, "solve", hermitian).Primal
	for _, test := range []struct {
		from, to, note string
		optimum        float64
	}{
		{petersen, "p.cbf.gz", "", stated(t, "solve", petersen).Primal},
		{disc, "p.cbf", "", discOptimum},
		{hermitian, "p.CBF", "", complexOptimum},
		{disc, "p.dat-s", "has -v + 0.5.", 0.5 - discOptimum},
		{hermitian, "p.sdpa", "has -v.", -complexOptimum},
	} {
		path := filepath.Join(t.TempDir(), test.to)
		said := expectExit(t, 0, "convert", test.from, path).stderr
		if test.note == "" && said != "" || test.note != "" && (!strings.Contains(said, test.note) || !strings.Contains(contents(t, path), test.note)) {
			t.Errorf("%+v: it says %q", test, said)
		}
		if r := stated(t, "solve", path); !r.near(test.optimum) {
			t.Errorf("%+v: got %+v", test, r)
		}
	}
	own := scratchFile(t, "p.cbf", expectExit(t, 0, "convert", disc, "-", "--to", "cbf").stdout)
	for cause, args := range map[string][]string{
		"another use": {own, own}, "not written": {own, own + ".mat"}, "shows no format": {own, "-"}, "cbf or sdpa": {own, "-", "--to", "mps"}, "two files": {own},
	} {
		if said := expectExit(t, 2, append([]string{"convert"}, args...)...).stderr; !strings.Contains(said, cause) {
			t.Errorf("%v: it says %q", args, said)
		}
	}
}
