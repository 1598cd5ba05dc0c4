package cli

import (
	"encoding/json"
	"math/big"
	"strings"
	"testing"

	"github.com/conepath/conepath/internal/problem/format"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

func (o *objective) UnmarshalJSON(text []byte) error {
	o.wide = string(text)
	return json.Unmarshal(text, &o.value)
}

func TestReportIsInTheFilesConvention(t *testing.T) {
	third := new(big.Float).SetPrec(200).SetRat(big.NewRat(1, 3))
	report := newSolveReport(sdp.Result{
		Status: sdp.Optimal, Message: "rounding breaks it", Digits: 32, Diagnosis: sdp.Unattained,
		Evidence: sdp.Evidence{Lower: 0.25, HasLower: true},
		Wide:     &sdp.WideAnswer{PrimalObjective: big.NewFloat(0.5), DualObjective: third},
	}, format.Terms{Format: format.SDPA, Convention: sdpa.Convention()}, "mehrotra")
	var out strings.Builder
	if err := report.print(&out); err != nil {
		t.Fatal(err)
	}
	if err := printJSON(&out, report); err != nil {
		t.Fatal(err)
	}
	thirds := "-0." + strings.Repeat("3", 32)
	for _, want := range []string{
		"primal objective  " + thirds + "\n", `"primal_objective": ` + thirds + ",", `"dual_objective": -0.5,`,
		"a feasible x puts the optimum at -0.25 or below", `"evidence": "upper"`,
		"digits            32", "diagnosis         unattained", "note              rounding breaks it",
	} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in %s", want, &out)
		}
	}
}

func TestPrintedEvidenceIsRoundedOutward(t *testing.T) {
	const v = 1.41421356237
	report := solveReport{evidence: sdp.Evidence{Lower: v, Upper: v, HasLower: true, HasUpper: true}}
	if got := report.evidenceInWords(); !strings.HasSuffix(got, "between 1.414213562 and 1.414213564") {
		t.Error(got)
	}
}
