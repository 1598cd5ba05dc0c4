package cli

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath/centralmap/formula"
)

// maxCombinations bounds a sweep, whose size is the product of its lists' lengths.
const maxCombinations = 1000

// paramFlags are the values of --param, each NAME=VALUE or NAME=VALUE,VALUE,…
type paramFlags []string

// A parameter is a name in a formula, and the values that it takes in turn.
type parameter struct {
	name   string
	values []float64
}

func (f *paramFlags) register(cmd *cobra.Command) {
	usage := "set a formula's parameter, as `NAME=VALUE`; repeat it for more"
	if cmd.Name() != "solve" {
		usage += "; t=0,0.5,1 tries each"
	}
	cmd.Flags().StringArrayVar((*[]string)(f), "param", nil, usage)
}

// parse returns the parameters, each of which one of the formulas must use.
func (f *paramFlags) parse(formulas ...string) ([]parameter, error) {
	var params []parameter
	size := 1
	for _, text := range *f {
		name, list, found := strings.Cut(text, "=")
		p := parameter{name: strings.TrimSpace(name)}
		switch {
		case !found || p.name == "":
			return nil, fmt.Errorf("--param %q: write a name and a value, such as t=0.3", text)
		case slices.ContainsFunc(params, func(q parameter) bool { return q.name == p.name }):
			return nil, fmt.Errorf("--param gives %[1]s twice: for several values, write %[1]s=0,0.5,1", p.name)
		case !p.usedBy(formulas):
			return nil, fmt.Errorf("--param %s: no formula of --map or --scaling has a parameter %s", text, p.name)
		}
		for _, word := range strings.Split(list, ",") {
			v, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
			if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
				return nil, fmt.Errorf("--param %s: %q is not a finite number", text, word)
			}
			if !slices.Contains(p.values, v) {
				p.values = append(p.values, v)
			}
		}
		if size *= len(p.values); size > maxCombinations {
			return nil, fmt.Errorf("--param: the lists make more than %d combinations", maxCombinations)
		}
		params = append(params, p)
	}
	return params, nil
}

// usedBy reports whether the name is a word of a formula, other than a function's.
func (p parameter) usedBy(formulas []string) bool {
	words := regexp.MustCompile(`[\pL\pN_.]+(\s*\()?`)
	return slices.ContainsFunc(formulas, func(text string) bool { return slices.Contains(words.FindAllString(text, -1), p.name) })
}

// combinations returns every choice of a value for each parameter that the formulas use.
// The last parameter changes fastest.
func combinations(params []parameter, formulas ...string) []formula.Params {
	all := []formula.Params{{}}
	for _, p := range params {
		if !p.usedBy(formulas) {
			continue
		}
		var longer []formula.Params
		for _, chosen := range all {
			for _, v := range p.values {
				chosen = maps.Clone(chosen)
				chosen[p.name] = v
				longer = append(longer, chosen)
			}
		}
		all = longer
	}
	return all
}

func formatParams(params formula.Params) string {
	var words []string
	for _, name := range slices.Sorted(maps.Keys(params)) {
		words = append(words, fmt.Sprintf("%s=%g", name, params[name]))
	}
	return strings.Join(words, " ")
}
