package cli

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestCompareCrossesMapsWithScalings(t *testing.T) {
	plot := filepath.Join(t.TempDir(), "compare.svg")
	got := expectExit(t, 0, "compare", petersen, "--map", "aho", "--map", "pow(V, 2)", "--scaling", "nt", "--scaling", "hkm", "--json", "--plot", plot)
	want := []string{"aho on nt", "aho on hkm", "pow(V, 2) on nt", "pow(V, 2) on hkm"}
	texts, curves := figureOf(t, plot)
	var names []string
	for _, r := range decodeOutput[comparison](t, got).Runs {
		names = append(names, r.name())
		if math.Abs(r.PrimalObjective.value-4) > 1e-5 || !slices.Contains(texts, r.name()) {
			t.Errorf("%s has objective %v, and the figure says %q", r.name(), r.PrimalObjective, texts)
		}
	}
	if !slices.Equal(names, want) || curves != 2*len(want) {
		t.Errorf("got runs %q, and %d curves", names, curves)
	}
}

func TestCompareExplainsARunThatFallsShort(t *testing.T) {
	got := expectExit(t, 1, "compare", petersen, "--max-iter", "2")
	if strings.Count(got.stdout, "iteration_limit") != len(namedMaps) || !strings.Contains(got.stdout, "chol on lower: ") {
		t.Errorf("got\n%s", got.stdout)
	}
}
