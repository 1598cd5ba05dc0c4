package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/classic/affine"
	"github.com/conepath/conepath/classic/predcorr"
	"github.com/conepath/conepath/classic/shortstep"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

// constants are the parameters of the methods. Zero stands for a method's default.
type constants struct {
	gamma, upper, sigma, bits, delta, alpha, beta, lambda float64

	ksh   newton.Operator
	schur predcorr.Schur
}

// A recipe makes a method from the flags that it takes.
type recipe struct {
	flags []string
	build func(constants) sdp.Method
}

// namedMethods starts with the default.
var namedMethods = choices[recipe]{
	{"mehrotra", "predictor and corrector, from an infeasible start", recipe{
		nil, func(constants) sdp.Method { return longstep.Mehrotra{} },
	}},
	{"long-step", "Burer and Monteiro's feasible algorithm, in N₋∞(γ)", recipe{
		[]string{"gamma", "sigma", "bits"},
		func(c constants) sdp.Method { return longstep.LongStep{Gamma: c.gamma, Sigma: c.sigma, L: c.bits} },
	}},
	{"two-sided", "Monteiro's long steps, in N(γ,Γ)", recipe{
		[]string{"gamma", "upper", "sigma", "ksh"},
		func(c constants) sdp.Method {
			return longstep.TwoSided{Gamma: c.gamma, Upper: c.upper, Sigma: c.sigma, Operator: c.ksh}
		},
	}},
	{"short-step", "Monteiro's full steps, in N_F(γ)", recipe{
		[]string{"gamma", "delta", "ksh"},
		func(c constants) sdp.Method { return shortstep.Method{Gamma: c.gamma, Delta: c.delta, Operator: c.ksh} },
	}},
	{"lin-saigal", "Lin and Saigal's predictor and corrector, with a fixed step", recipe{
		[]string{"alpha", "beta", "schur"},
		func(c constants) sdp.Method { return predcorr.Method{Alpha: c.alpha, Beta: c.beta, Schur: c.schur} },
	}},
	{"lin-saigal-modified", "the same, with one factorisation for both steps", recipe{
		[]string{"alpha", "beta", "schur"},
		func(c constants) sdp.Method { return predcorr.Modified{Alpha: c.alpha, Beta: c.beta, Schur: c.schur} },
	}},
	{"lin-saigal-practical", "the modified method, with a long step that is halved until it fits", recipe{
		[]string{"beta", "schur"},
		func(c constants) sdp.Method { return predcorr.Practical{Beta: c.beta, Schur: c.schur} },
	}},
	{"affine", "primal-dual affine scaling, which can jam", recipe{
		[]string{"lambda"},
		func(c constants) sdp.Method { return affine.Method{Lambda: c.lambda} },
	}},
}

var namedSchurSolvers = choices[predcorr.Schur]{
	{"cholesky", "form and factor the Schur matrix", predcorr.Cholesky},
	{"series", "Lin and Saigal's series, which never forms it", predcorr.Series},
	{"cg", "conjugate gradients, which never form it", predcorr.ConjugateGradients},
}

// methodFlags are --method and the parameters of the methods.
type methodFlags struct {
	name, schur string
	ksh         float64
	constants   constants
	parameters  *pflag.FlagSet
}

func (f *methodFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.name, "method", namedMethods[0].name, "the algorithm's `NAME`: "+namedMethods.String())
	namedMethods.complete(cmd, "method")
	f.registerConstants(cmd)
}

func (f *methodFlags) registerConstants(cmd *cobra.Command) {
	f.parameters = pflag.NewFlagSet("parameters", pflag.ContinueOnError)
	flags, c := f.parameters, &f.constants
	flags.SortFlags = false
	flags.Float64Var(&c.gamma, "gamma", 0, "the opening γ of the neighbourhood (default 0.9; 0.3 for short-step)")
	flags.Float64Var(&c.upper, "upper", 0, "the upper opening Γ, or inf (default 9)")
	flags.Float64Var(&c.sigma, "sigma", 0, "the centring parameter σ (default 0.3)")
	flags.Float64Var(&c.bits, "bits", 0, "stop once μ has fallen by 2^-`L`")
	flags.Float64Var(&c.delta, "delta", 0, "the δ of σ = 1 − δ/√n (default 0.3)")
	flags.Float64Var(&f.ksh, "ksh", 0, "take the Kojima–Shindoh–Hara direction with parameter `T` in [0, 1]")
	flags.Float64Var(&c.alpha, "alpha", 0, "the predictor's step α (default: the theorem's)")
	flags.Float64Var(&c.beta, "beta", 0, "the opening β of the neighbourhood (default: the theorem's)")
	flags.StringVar(&f.schur, "schur", namedSchurSolvers[0].name, "the `SOLVER` for Δy: "+namedSchurSolvers.String())
	flags.Float64Var(&c.lambda, "lambda", 0, "the fraction λ of the way to the boundary (default 0.5)")
	flags.VisitAll(func(flag *pflag.Flag) { flag.Usage = methodsTaking(flag.Name) + ": " + flag.Usage })
	cmd.Flags().AddFlagSet(flags)
	namedSchurSolvers.complete(cmd, "schur")
}

// method returns the method that the flags describe. The method itself checks the
// ranges of its constants, some of which depend on the problem.
func (f *methodFlags) method() (sdp.Method, error) {
	methods, err := f.methods(f.name)
	if err != nil {
		return nil, err
	}
	return methods[0], nil
}

// methods returns the named methods. A constant goes to each of them that takes it.
func (f *methodFlags) methods(names ...string) (methods []sdp.Method, err error) {
	recipes := make([]recipe, len(names))
	for i, name := range names {
		if recipes[i], err = namedMethods.find("method", name); err != nil {
			return nil, err
		}
	}
	f.parameters.VisitAll(func(flag *pflag.Flag) {
		switch value := flag.Value.String(); {
		case !flag.Changed || err != nil:
		case !slices.ContainsFunc(recipes, func(r recipe) bool { return slices.Contains(r.flags, flag.Name) }):
			err = fmt.Errorf("--%s is for --method %s, not %s", flag.Name, methodsTaking(flag.Name), strings.Join(names, ", "))
		case flag.Name == "ksh":
			f.constants.ksh, err = shortstep.KSH(f.ksh)
		case flag.Name == "schur":
			f.constants.schur, err = namedSchurSolvers.find("Schur solver", f.schur)
		case value == "0" || value == "-0": // which the library would read as the default
			err = fmt.Errorf("--%s is 0, and must be positive", flag.Name)
		}
	})
	for _, r := range recipes {
		methods = append(methods, r.build(f.constants))
	}
	return methods, err
}

// methodsTaking lists the methods that take a flag.
func methodsTaking(flag string) string {
	var names []string
	for _, m := range namedMethods {
		if slices.Contains(m.value.flags, flag) {
			names = append(names, m.name)
		}
	}
	return strings.Join(names, ", ")
}

// experimentFlags turn off what would make a run differ from the method as written.
type experimentFlags struct {
	exact, noPresolve, noChordal bool
	correctors                   int
}

func (f *experimentFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.exact, "exact", false, "call the map and the scaling at every iterate, with no closed form in their place")
	flags.IntVar(&f.correctors, "correctors", 0, "mehrotra: take at most `N` correctors an iteration (default: 1 to 7, by their cost)")
	flags.BoolVar(&f.noPresolve, "no-presolve", false, "keep the problem's blocks and units, and remove only dependent constraints")
}

// apply sets the flags in opts, for runs of the given methods.
func (f *experimentFlags) apply(cmd *cobra.Command, opts *conepath.Options, methods ...sdp.Method) error {
	if cmd.Flags().Changed("correctors") {
		if !slices.Contains(methods, sdp.Method(longstep.Mehrotra{})) {
			return errors.New("--correctors is for --method mehrotra")
		}
		if f.correctors < 1 {
			return fmt.Errorf("--correctors is %d: it must be at least 1", f.correctors)
		}
	}
	opts.Exact, opts.Correctors, opts.NoPresolve, opts.NoChordal = f.exact, f.correctors, f.noPresolve, f.noChordal
	return nil
}
