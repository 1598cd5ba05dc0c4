package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/scaling"
)

var namedMaps = choices[centralmap.CentralMap]{
	{"aho", "(XS + SX)/2", centralmap.AHO()},
	{"sqrt", "X^½ S X^½", centralmap.Sqrt()},
	{"chol", "LᵀSL, where X = LLᵀ", centralmap.Chol()},
	{"v2", "V², where V = W^½ X W^½ and WXW = S", centralmap.V2()},
}

var namedScalings = choices[scaling.ScalingSet]{
	{"commuting", "XS = SX; with --kappa K, also cond(X⁻¹S) ≤ K", scaling.Commuting()},
	{"lower", "XS is lower triangular", scaling.Lower()},
	{"nt", "X = S (Nesterov and Todd)", scaling.NT()},
	{"hkm", "S = I", scaling.HKM()},
	{"dual-hkm", "X = I", scaling.DualHKM()},
	{"identity", "no scaling: the pure Newton direction, outside the theory", scaling.Identity()},
}

const kappaUsage = "take the commuting scaling, with cond(X⁻¹S) at most `K`"

// pluginFlags are --map, --scaling, --kappa and --param.
type pluginFlags struct {
	centralMap, scaling string
	kappa               float64
	params              paramFlags
}

func (f *pluginFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.centralMap, "map", "", "the central-path `MAP`: "+namedMaps.String()+", or a formula in X and S")
	flags.StringVar(&f.scaling, "scaling", "", "the scaling `SET`: "+namedScalings.String()+", or a formula for P (default: the map's own)")
	flags.Float64Var(&f.kappa, "kappa", 0, kappaUsage)
	f.params.register(cmd)
	namedMaps.complete(cmd, "map")
	namedScalings.complete(cmd, "scaling")
}

// A variant is a map and a set, at one value of each parameter that they use. Each is
// nil if no flag chose it.
type variant struct {
	centralMap centralmap.CentralMap
	scaling    scaling.ScalingSet
	values     formula.Params
	params     string // the values as text, such as "a=1 t=0.3"
}

// plugins returns the map and the set of a command that takes no sweep.
func (f *pluginFlags) plugins() (centralmap.CentralMap, scaling.ScalingSet, error) {
	variants, err := f.sweep()
	if err != nil {
		return nil, nil, err
	}
	if len(variants) > 1 {
		return nil, nil, errors.New("--param has a list of values, and this takes one: compare and verify sweep a list")
	}
	return variants[0].centralMap, variants[0].scaling, nil
}

// sweep returns a variant for each combination of the values of --param: one, if there are no lists.
func (f *pluginFlags) sweep() ([]variant, error) {
	params, err := f.params.parse(f.centralMap, f.scaling)
	if err != nil {
		return nil, err
	}
	return f.variants(params)
}

// variants returns a variant for each combination of the parameters that the formulas use.
func (f *pluginFlags) variants(params []parameter) ([]variant, error) {
	var variants []variant
	for _, values := range combinations(params, f.centralMap, f.scaling) {
		v := variant{values: values, params: formatParams(values)}
		var errMap, errSet error
		v.centralMap, errMap = parseMap(f.centralMap, values)
		v.scaling, errSet = parseScaling(f.scaling, f.kappa, values)
		if err := cmp.Or(errMap, errSet); err != nil && len(values) > 0 {
			return nil, fmt.Errorf("with %s: %w", v.params, err)
		} else if err != nil {
			return nil, err
		}
		variants = append(variants, v)
	}
	return variants, nil
}

// parseMap returns the map of a name or a formula, or nil for no text.
func parseMap(text string, params formula.Params) (centralmap.CentralMap, error) {
	return parsePlugin("map", namedMaps, formula.ParseWith, text, params)
}

// parseScaling returns the set of a name or a formula and a bound κ, or nil for neither.
func parseScaling(text string, kappa float64, params formula.Params) (scaling.ScalingSet, error) {
	switch {
	case kappa == 0:
		return parsePlugin("scaling", namedScalings, formula.ParseScaling, text, params)
	case !(kappa >= 1) || math.IsInf(kappa, 0):
		return nil, fmt.Errorf("--kappa is %v: it bounds a condition number, so it must be finite and at least 1", kappa)
	case text != "" && text != "commuting":
		return nil, errors.New("--kappa goes with --scaling commuting alone")
	}
	return scaling.Conditioned(kappa), nil
}

// onOneLine makes blanks of a formula's line ends and tabs, since tables and reports print it.
var onOneLine = strings.NewReplacer("\n", " ", "\r", " ", "\t", " ")

// parsePlugin reads the value of a flag as one of the names, or else as a formula.
func parsePlugin[T any](flag string, named choices[T], parse func(string, formula.Params) (T, error), text string, params formula.Params) (none T, _ error) {
	if text == "" {
		return none, nil
	}
	plugin, nameErr := named.find(flag, text)
	if nameErr == nil {
		return plugin, nil
	}
	plugin, err := parse(onOneLine.Replace(text), params)
	switch {
	case err == nil:
		return plugin, nil
	case !strings.ContainsAny(text, "()+*/ XS"):
		return none, nameErr
	}
	return none, fmt.Errorf("--%s: %w", flag, err)
}
