package cli

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"
)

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
				"  t, sym, inv, sqrt, pow(A, p), log, exp, chol, trace: 'sqrt(S)*X*sqrt(S)'\n")
			namedScalings.list(w, "\nScalings (--scaling), by the pairs that they scale to:")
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
