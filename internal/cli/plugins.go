package cli

import (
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

// pluginFlags are --map, --scaling and --kappa.
type pluginFlags struct {
	centralMap, scaling string
	kappa               float64
}

func (f *pluginFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.centralMap, "map", "", "the central-path `MAP`: "+namedMaps.String()+", or a formula in X and S")
	flags.StringVar(&f.scaling, "scaling", "", "the scaling `SET`: "+namedScalings.String()+" (default: the map's own)")
	flags.Float64Var(&f.kappa, "kappa", 0, kappaUsage)
	namedMaps.complete(cmd, "map")
	namedScalings.complete(cmd, "scaling")
}

// plugins returns the map and the set, each nil if no flag chose it.
func (f *pluginFlags) plugins() (centralmap.CentralMap, scaling.ScalingSet, error) {
	m, err := parseMap(f.centralMap)
	if err != nil {
		return nil, nil, err
	}
	set, err := parseScaling(f.scaling, f.kappa)
	return m, set, err
}

// parseMap returns the map of a name or a formula, or nil for no text.
func parseMap(text string) (centralmap.CentralMap, error) {
	if text == "" {
		return nil, nil
	}
	named, nameErr := namedMaps.find("map", text)
	if nameErr == nil {
		return named, nil
	}
	m, err := formula.Parse(text)
	switch {
	case err == nil:
		return m, nil
	case !strings.ContainsAny(text, "()+*/ XS"):
		return nil, nameErr
	}
	return nil, fmt.Errorf("--map: %w", err)
}

// parseScaling returns the set of a name and a bound κ, or nil for neither.
func parseScaling(name string, kappa float64) (scaling.ScalingSet, error) {
	switch {
	case kappa == 0 && name == "":
		return nil, nil
	case kappa == 0:
		return namedScalings.find("scaling", name)
	case !(kappa >= 1) || math.IsInf(kappa, 0):
		return nil, fmt.Errorf("--kappa is %v: it bounds a condition number, so it must be finite and at least 1", kappa)
	case name != "" && name != "commuting":
		return nil, errors.New("--kappa goes with --scaling commuting alone")
	}
	return scaling.Conditioned(kappa), nil
}
