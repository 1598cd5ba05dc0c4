package verify

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/conepath/conepath/theory"
)

// format is the version of the JSON form of a report. Keys may be added under
// one version, but none is removed or changes its meaning.
const format = 1

// A Verdict is the outcome of a check.
type Verdict string

// The verdicts.
const (
	Pass         Verdict = "pass"         // no counterexample was found: evidence, not proof
	Fail         Verdict = "fail"         // the finding has a witness
	Inconclusive Verdict = "inconclusive" // the search could not tell
	Skipped      Verdict = "skipped"      // what the check rests on failed
)

// A Report is the outcome of [Run]. It reads back from its JSON form.
type Report struct {
	Format  int     `json:"format"`
	Map     string  `json:"map"`
	Scaling string  `json:"scaling"`
	Gamma   float64 `json:"gamma"`
	Seed    uint64  `json:"seed"`
	// Order is that of [Options], if only one was judged.
	Order int `json:"order,omitempty"`
	// Verdict is Pass if every check passed, Fail if any failed, and
	// Inconclusive otherwise.
	Verdict Verdict `json:"verdict"`
	// Note says what the verdict is worth.
	Note string `json:"note"`
	// Checks has a finding for each of A1 to A9, symmetry, optional and plugin,
	// and with [Options.On] for run.
	Checks []Finding `json:"checks"`
	// SameAs names the known pairs that give the same direction: see [SameAs].
	SameAs []string `json:"same_as,omitzero"`

	Path      *Path      `json:"phi,omitempty"`       // if A2 passed
	Operators *Operators `json:"operators,omitempty"` // if symmetry passed
	Trends    []Trend    `json:"trends,omitempty"`    // what A7 to A9 were judged on
	Growth    *Growth    `json:"growth,omitempty"`    // if A1 to A9 passed
	Along     *Along     `json:"along,omitempty"`     // with [Options.On]
}

// A Finding is the outcome of one check.
type Finding struct {
	ID      string  `json:"id"`
	Verdict Verdict `json:"verdict"`
	// Claim is what the check tests.
	Claim string `json:"claim"`
	// Message says, unless the check passed, what is wrong and what to do.
	Message string `json:"message,omitempty"`
	// Effect says, if the check failed, what that would do to a run.
	Effect string `json:"effect,omitempty"`
	// Measurement is that of the probe that failed, or else of the check's main
	// probe. Its Probe is empty if nothing was measured.
	Measurement
	Seed uint64 `json:"seed"`
	// Witness is where the check failed. [Replay] measures it again.
	Witness *Witness `json:"witness,omitempty"`
	// Probes has the worst measurement of each probe that ran.
	Probes []Measurement `json:"probes,omitempty"`
}

// A Measurement is the worst residual of one probe. The probe fails if that
// exceeds the tolerance. A call that broke down counts as 1 against 0.
type Measurement struct {
	Probe     string  `json:"probe"`
	Residual  float64 `json:"residual"`
	Tolerance float64 `json:"tolerance"`
	Samples   int     `json:"samples"`
}

// MarshalJSON writes null for the residual and tolerance where nothing was measured.
func (f Finding) MarshalJSON() ([]byte, error) {
	type plain Finding
	out := struct {
		plain
		Residual  *float64 `json:"residual"`
		Tolerance *float64 `json:"tolerance"`
	}{plain: plain(f)}
	if f.Probe != "" {
		out.Residual, out.Tolerance = &f.Residual, &f.Tolerance
	}
	return json.Marshal(out)
}

// A Path describes the φ of Assumption 2: Φ = νI exactly where XS = φ(ν)I.
type Path struct {
	// Formula is φ in words, such as "φ(ν) = ν^0.5".
	Formula string `json:"formula"`
	// Coefficient and Exponent are c and p if φ(ν) = cνᵖ, and zero otherwise.
	Coefficient float64 `json:"coefficient,omitempty"`
	Exponent    float64 `json:"exponent,omitempty"`
	// Nu and Product tabulate φ(Nu[i]) = Product[i], for blocks of order 3, or of the
	// one order that was judged.
	Nu      []float64 `json:"nu"`
	Product []float64 `json:"product"`
	// VariesWithOrder says that blocks of other orders have another φ.
	VariesWithOrder bool `json:"varies_with_order"`
}

// Operators holds facts about Φₓ and Φₛ on C₀ that the theory does not require.
type Operators struct {
	PhiXSymmetric bool `json:"phi_x_symmetric"`
	PhiSSymmetric bool `json:"phi_s_symmetric"`
	Commute       bool `json:"commute"`
}

// A Trend is the worst value found of a constant, for pairs of one order in
// C₀ ∩ N₋∞(γ), as one thing about the pairs grows.
type Trend struct {
	// Constant is "pi", "theta" or "omega".
	Constant string `json:"constant"`
	// Against is "conditioning", a limit on cond(X⁻¹S) and cond(XS). Where they
	// apply there are also "scale", the size of XS; "tilt", that of S⁻¹X; and
	// "diagonal-conditioning", which goes further on diagonal pairs, with θ = 0.
	Against string       `json:"against"`
	At      []float64    `json:"at"`
	Values  []float64    `json:"values"`
	Bound   theory.Bound `json:"bound"`
	// Order is that of the pairs. Zero, in a stored report, means 3.
	Order int `json:"order,omitempty"`
}

// Growth says how the constants grow with the order n.
type Growth struct {
	Orders []Order `json:"orders"`
	// Pi, Theta and Omega are the exponents p of the best fits c·nᵖ, or 0 for one order.
	Pi    float64 `json:"pi_exponent"`
	Theta float64 `json:"theta_exponent"`
	Omega float64 `json:"omega_exponent"`
}

// An Order has the worst constants found for pairs of one order, beside the
// proven bounds if there are any.
type Order struct {
	N      int               `json:"n"`
	Found  theory.Constants  `json:"found"`
	Proven *theory.Constants `json:"proven,omitempty"`
}

// Check returns the finding with the given id, or the zero Finding.
func (r *Report) Check(id string) Finding {
	for _, f := range r.Checks {
		if f.ID == id {
			return f
		}
	}
	return Finding{}
}

// Err returns nil if every check passed. Otherwise its message has each check
// that failed or was inconclusive, with its witness.
func (r *Report) Err() error {
	var errs []error
	for _, f := range r.Checks {
		if f.Verdict == Fail || f.Verdict == Inconclusive {
			errs = append(errs, errors.New(f.String()))
		}
	}
	if errs == nil {
		return nil
	}
	return fmt.Errorf("verify: %s on %s:\n%w", r.Map, r.Scaling, errors.Join(errs...))
}
