package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/conepath/conepath/theory"
	"github.com/conepath/conepath/verify"
)

// A verifySweep has a report for each value of the parameters.
type verifySweep struct {
	// Verdict is that of a report with the worst.
	Verdict verify.Verdict `json:"verdict"`
	Reports []sweptReport  `json:"reports"`
}

type sweptReport struct {
	Params map[string]float64 `json:"params"`
	// SameInTable has the earlier values that give the same direction.
	SameInTable []string `json:"same_in_table"`
	*verify.Report
	label string
}

// verifyEach checks each variant in turn, and tells progress what it is doing.
func verifyEach(ctx context.Context, variants []variant, opts verify.Options, progress func(string)) (verifySweep, error) {
	all := verifySweep{Verdict: verify.Pass}
	for i, v := range variants {
		opts.Observer = func(id string) { progress(strings.TrimSpace(v.params + " checking " + id)) }
		report, err := verify.Run(ctx, v.centralMap, v.scaling, opts)
		if err != nil {
			return all, err
		}
		swept := sweptReport{v.values, []string{}, report, v.params}
		for _, earlier := range variants[:i] {
			same, err := verify.SameDirection(ctx, theory.Framework{Map: v.centralMap, Scaling: v.scaling}, theory.Framework{Map: earlier.centralMap, Scaling: earlier.scaling})
			if err != nil {
				return all, err
			}
			if same {
				swept.SameInTable = append(swept.SameInTable, earlier.params)
			}
		}
		if all.Reports = append(all.Reports, swept); report.Verdict != verify.Pass && all.Verdict != verify.Fail {
			all.Verdict = report.Verdict
		}
	}
	return all, nil
}

// String returns each report, and then a line on each.
func (s verifySweep) String() string {
	var text, summary strings.Builder
	table := tabwriter.NewWriter(&summary, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "parameters\tverdict\tfailed or undecided\tsame direction as")
	list := func(items []string) string {
		if len(items) == 0 {
			return "-"
		}
		return strings.Join(items, ", ")
	}
	for _, r := range s.Reports {
		fmt.Fprintf(&text, "== %s ==\n%v\n", r.label, r.Report)
		var open []string
		for _, f := range r.Checks {
			if f.Verdict == verify.Fail || f.Verdict == verify.Inconclusive {
				open = append(open, f.ID)
			}
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", r.label, r.Verdict, list(open), list(slices.Concat(r.SameAs, r.SameInTable)))
	}
	_ = table.Flush() // a Builder never fails
	return text.String() + summary.String()
}
