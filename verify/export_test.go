package verify

import (
	"context"
	"slices"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/scaling"
)

// Only runs one check and those that it needs, with the random numbers that each
// has in a whole run. The others count as skipped.
func Only(id string, m centralmap.CentralMap, set scaling.ScalingSet, seed uint64) Finding {
	c := newChecker(newGuard(context.Background(), m, set), Options{Gamma: DefaultGamma, Seed: seed})
	all := c.checks()
	needs := all[slices.IndexFunc(all, func(k check) bool { return k.id == id })].needs
	for _, k := range all {
		f := Finding{ID: k.id, Verdict: Skipped}
		if c.begin(k.id); k.id == id || slices.Contains(needs, k.id) {
			f = c.check(k)
		}
		c.report.Checks = append(c.report.Checks, f)
	}
	return c.report.Check(id)
}

// FirstFailure runs the checks as a whole run does, up to the first that fails.
func FirstFailure(ctx context.Context, m centralmap.CentralMap, set scaling.ScalingSet, seed uint64) Finding {
	c := newChecker(newGuard(ctx, m, set), Options{Gamma: DefaultGamma, Seed: seed})
	for _, k := range c.checks() {
		c.begin(k.id)
		f := c.check(k)
		if f.Verdict == Fail {
			return f
		}
		c.report.Checks = append(c.report.Checks, f)
	}
	return Finding{}
}
