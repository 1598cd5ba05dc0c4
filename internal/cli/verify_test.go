package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/conepath/conepath/verify"
)

func TestVerifyPassesAndPlots(t *testing.T) {
	plot := filepath.Join(t.TempDir(), "constants.svg")
	got := expectExit(t, 0, "verify", "--map", "aho", "--gamma", "0.75", "--seed", "3", "--plot", plot)
	for _, want := range []string{"scaling  hkm", "γ = 0.75, seed 3", "φ(ν) = ν.", "Π proven  ≤ 2 ", "not a proof"} {
		if !strings.Contains(got.stdout, want) {
			t.Errorf("no %q in\n%s", want, got.stdout)
		}
	}
	texts, curves := figureOf(t, plot)
	if !slices.Contains(texts, "Ω (A9: pass)") || !slices.Contains(texts, "proven bound") || curves < 9 {
		t.Errorf("the figure has %d curves and the texts %q", curves, texts)
	}
}

func TestVerifyFailsAFormulaThatIsNoMap(t *testing.T) {
	plot := filepath.Join(t.TempDir(), "empty.svg")
	report := decodeOutput[struct {
		Checks []map[string]json.RawMessage
	}](t, expectExit(t, 1, "verify", "--map", "X*S", "--json", "--plot", plot))
	var lines []string
	for _, check := range report.Checks[:2] {
		lines = append(lines, string(check["id"])+string(check["verdict"])+string(check["residual"]))
	}
	if want := []string{`"A1""fail"1`, `"A2""skipped"null`}; !slices.Equal(lines, want) {
		t.Errorf("got %q, want %q", lines, want)
	}
	if texts, _ := figureOf(t, plot); !slices.Contains(texts, "not measured") {
		t.Errorf("the figure has the texts %q", texts)
	}
}

func TestVerifyReplays(t *testing.T) {
	first := expectExit(t, 1, "verify", "--map", "chol", "--scaling", "commuting", "--json")
	stored := scratchFile(t, "report.json", first.stdout)
	again := expectExit(t, 1, "verify", "--map", "chol", "--scaling", "commuting", "--replay", stored, "--json")
	want, got := decodeOutput[*verify.Report](t, first).Check("A5"), decodeOutput[*verify.Report](t, again).Check("A5")
	if got.Verdict != verify.Fail || got.Residual != want.Residual {
		t.Errorf("the witness of\n%v\nreplays as\n%v", want, got)
	}
	if mended := expectExit(t, 0, "verify", "--map", "sqrt", "--replay", stored); !strings.Contains(mended.stdout, "A5 pass") {
		t.Error(mended.stdout)
	}
}

func TestVerifySweepsAtOneOrder(t *testing.T) {
	got := decodeOutput[verifySweep](t, expectExit(t, 1, "verify", "--map", "c*sym(X*S)", "--param", "c=1,-1,2", "--scaling", "hkm", "--order", "1", "--json"))
	var lines []string
	for _, r := range got.Reports {
		lines = append(lines, fmt.Sprint(r.Params["c"], r.Order, " ", r.Verdict, r.SameAs, r.SameInTable))
	}
	// A factor changes no direction, even where it makes the map unsound.
	if want := []string{"1 1 pass[aho+hkm] []", "-1 1 fail[aho+hkm] [c=1]", "2 1 pass[aho+hkm] [c=1 c=-1]"}; !slices.Equal(lines, want) || got.Verdict != verify.Fail {
		t.Errorf("got %q and %s, want %q", lines, got.Verdict, want)
	}
}

func TestVerifyOnAProblem(t *testing.T) {
	plot := filepath.Join(t.TempDir(), "along.svg")
	got := expectExit(t, 0, "verify", "--map", "sqrt", "--order", "1", "--on", petersen, "--plot", plot)
	for _, want := range []string{"ended as optimal", "Π was largest at iterate", "Θ was least at iterate", "Ω was largest at iterate"} {
		if !strings.Contains(got.stdout, want) {
			t.Errorf("no %q in\n%s", want, got.stdout)
		}
	}
	if texts, _ := figureOf(t, plot); !slices.Contains(texts, "Θ along the solve") {
		t.Errorf("the figure has the texts %q", texts)
	}
}

func TestVerifyUsage(t *testing.T) {
	for want, args := range map[string][]string{
		"needs --map":     {},
		"in quotes":       {"--map", "X", "*", "S"},
		"column 3":        {"--map", "X*"},
		"--gamma is 0":    {"--map", "aho", "--gamma", "0"},
		"--gamma is 1":    {"--map", "aho", "--gamma", "1"},
		"--order is 0":    {"--map", "aho", "--order", "0"},
		"--order is 257":  {"--map", "aho", "--order", "257"},
		"--on nowhere":    {"--map", "aho", "--on", "nowhere"},
		"solve of --on":   {"--map", "aho", "--method", "long-step"},
		"one value":       {"--map", "a*V", "--param", "a=1,2", "--plot", "a.svg"},
		"no report":       {"--map", "aho", "--replay", scratchFile(t, "a.json", "[")},
		"no failed check": {"--map", "aho", "--replay", scratchFile(t, "b.json", "{}")},
		"no witness":      {"--map", "aho", "--replay", scratchFile(t, "c.json", `{"checks":[{"verdict":"fail"}]}`)},
	} {
		if got := expectExit(t, 2, append([]string{"verify"}, args...)...); !strings.Contains(got.stderr, want) || got.stdout != "" {
			t.Errorf("%q: want one message with %q, got %q", args, want, got.stderr)
		}
	}
}

func TestVerifyInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := invoke(ctx, nil, "verify", "--map", "aho"); got.code != 1 || got.stdout != "" {
		t.Errorf("got %+v", got)
	}
}
