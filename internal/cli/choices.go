package cli

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A choice is a value that a flag can name.
type choice[T any] struct {
	name, about string
	value       T
}

// choices are all the values of a flag: the source of its help, its completion,
// its suggestions and its part of "conepath list".
type choices[T any] []choice[T]

func (c choices[T]) names() []string {
	names := make([]string, len(c))
	for i := range c {
		names[i] = c[i].name
	}
	return names
}

func (c choices[T]) String() string { return strings.Join(c.names(), ", ") }

// find returns the value of a name. Kind is what the error calls it.
func (c choices[T]) find(kind, name string) (value T, err error) {
	for i := range c {
		if c[i].name == name {
			return c[i].value, nil
		}
	}
	if near, ok := nearest(name, c.names()); ok {
		return value, fmt.Errorf("unknown %s %q: did you mean %q?", kind, name, near)
	}
	return value, fmt.Errorf("unknown %s %q: the names are %v", kind, name, c)
}

// complete makes the shell offer the choices for a flag of cmd.
func (c choices[T]) complete(cmd *cobra.Command, flag string) {
	offers := make([]cobra.Completion, len(c))
	for i := range c {
		offers[i] = cobra.CompletionWithDesc(c[i].name, c[i].about)
	}
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(offers, cobra.ShellCompDirectiveNoFileComp)))
}

// suggestFlag adds the nearest flag to the error for an unknown one.
func suggestFlag(cmd *cobra.Command, err error) error {
	if name, unknown := strings.CutPrefix(err.Error(), "unknown flag: --"); unknown {
		var names []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		if near, ok := nearest(name, names); ok {
			return fmt.Errorf("%w: did you mean --%s?", err, near)
		}
		return fmt.Errorf("%w: see %q", err, cmd.CommandPath()+" --help")
	}
	return err
}

// nearest returns the name that word is most likely a slip for.
func nearest(word string, names []string) (best string, ok bool) {
	const shortestPrefix = 3
	word = strings.ToLower(word)
	least := min(len(word)/3+1, 2) + 1
	for _, name := range names {
		distance := editDistance(word, name)
		if min(len(word), len(name)) >= shortestPrefix && (strings.HasPrefix(name, word) || strings.HasPrefix(word, name)) {
			distance = min(distance, 2)
		}
		if distance < least {
			best, least = name, distance
		}
	}
	return best, best != ""
}

// editDistance is Levenshtein's.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

func newListCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "list",
		Short:             "Name the maps, scalings and methods",
		Example:           "  conepath list",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			w := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			namedMaps.list(w, "Maps (--map), by their Φ(X,S):")
			fmt.Fprint(w, "  A formula is a map too. It may use X, S, I, W, V, numbers, + - * / and\n",
				"  t, sym, inv, sqrt, pow(A, p), log, exp, chol, trace: 'sqrt(S)*X*sqrt(S)'\n",
				"  Any other name is a parameter, which --param sets: 'pow(V,p)' with p=2\n")
			namedScalings.list(w, "\nScalings (--scaling), by the pairs that they scale to:")
			fmt.Fprint(w, "  A formula for the scaling matrix P is a scaling too: 'sqrt(W)'\n")
			namedMethods.list(w, "\nMethods (--method):")
			return w.Flush()
		},
	}
}

func (c choices[T]) list(w io.Writer, heading string) {
	fmt.Fprintln(w, heading)
	for i := range c {
		fmt.Fprintf(w, "  %s\t%s\n", c[i].name, c[i].about)
	}
}
