package cli

import (
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/problem/format"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/internal/solve"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/cbf"
	"github.com/conepath/conepath/sdp/sdpa"
)

type convertFlags struct {
	to     string
	memory byteSize
}

func newConvertCommand() *cobra.Command {
	var f convertFlags
	cmd := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Write a problem as an SDPA or a CBF file",
		Long: `Read an SDPA, CBF or SeDuMi file, and write its problem in the format that OUT's name
ends in: .cbf for CBF, and .dat-s, .dat or .sdpa for sparse SDPA. A further .gz compresses
it. Either may be - for standard input or output.

A CBF file has the objective and the statuses of IN. SDPA has no sense, no constant, and
only semidefinite and diagonal blocks. So other cones are rewritten in those, and a note in
the file and on standard error says how to get the objective of IN back.`,
		Example: `  conepath convert examples/petersen.dat-s petersen.cbf
  conepath convert petersen.cbf - --to sdpa`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("convert takes two files, one to read and one to write, and got %d: see %q", len(args), cmd.CommandPath()+" --help")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0], args[1]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.to, "to", "", "write `FORMAT`, cbf or sdpa, whatever the name of OUT")
	flags.Var(&f.memory, "max-memory", "keep the process within this `SIZE`, such as 8GB (default: what the machine has)")
	return cmd
}

// target returns the format to write.
func (f *convertFlags) target(path string) (format.Format, error) {
	switch name := strings.ToLower(cmp.Or(f.to, strings.TrimPrefix(filepath.Ext(strings.TrimSuffix(path, ".gz")), "."))); {
	case name == "cbf":
		return format.CBF, nil
	case name == "sdpa" || name == "dat-s" || name == "dat":
		return format.SDPA, nil
	case name == "mat" || name == "sedumi":
		return "", fmt.Errorf("%s: SeDuMi files are read and not written: write cbf or sdpa", path)
	case f.to != "":
		return "", fmt.Errorf("--to is %q, and must be cbf or sdpa", f.to)
	}
	return "", fmt.Errorf("the name %q shows no format: end it in .cbf or .dat-s, or give --to cbf or --to sdpa", path)
}

func (f *convertFlags) run(cmd *cobra.Command, from, to string) error {
	target, err := f.target(to)
	if err != nil {
		return err
	} else if to == "" {
		return errors.New("OUT is empty: name a file, or - for standard output")
	}
	files := newFileSet(cmd)
	files.input("the problem", from)
	var out *outputFile
	if to != "-" {
		out = files.output("the output", to)
	}
	if err := files.check(); err != nil {
		return err
	}
	status := newStatusLine(cmd.ErrOrStderr(), "converting")
	defer status.close()
	in, err := readInput(cmd.Context(), from, cmd.InOrStdin(), solve.Read)
	if err != nil {
		return interrupted(cmd, err)
	}
	write := func(w io.Writer) error { return cbf.Write(w, in.Problem, in.Terms.Convention) }
	var notes []string
	if target == format.SDPA {
		var p *sdp.Problem
		if p, notes, err = forSDPA(in); err != nil {
			return fmt.Errorf("%s: %w", inputName(from), err)
		}
		write = func(w io.Writer) error {
			for _, note := range notes {
				if _, err := fmt.Fprintln(w, `"`, note); err != nil {
					return err
				}
			}
			return sdpa.Write(w, p)
		}
	}
	switch {
	case out == nil:
		status.close()
		err = write(cmd.OutOrStdout())
	case strings.HasSuffix(to, ".gz"):
		err = out.write(func(w io.Writer) error {
			packed := gzip.NewWriter(w)
			return cmp.Or(write(packed), packed.Close())
		})
	default:
		err = out.write(write)
	}
	if status.close(); err == nil && notes != nil {
		fmt.Fprintln(cmd.ErrOrStderr(), strings.Join(notes, "\n"))
	}
	return err
}

// forSDPA returns a problem in the blocks that SDPA has, and what a reader of its file must know.
func forSDPA(in format.File) (p *sdp.Problem, notes []string, err error) {
	// A row may become a few entries, and a share of a block and of a link. An entry becomes up to 9.
	const perRow, perEntry = 128, 10 * 32
	rows := 0.0
	for _, b := range in.Cone {
		if !rewrite.Basic(b.Kind) {
			rows += float64(b.Order)
		}
	}
	need := perRow*rows + perEntry*float64(pattern.Entries(in.Problem))
	if limit := memory.Limit(); rows > 0 && need > float64(limit) {
		return nil, nil, &memory.Error{Need: need, Limit: limit, Reason: "that is for its cones as semidefinite blocks"}
	}
	rewriting := rewrite.New(in.Cone, len(in.A), nil)
	if p = rewriting.Problem(in.Problem); in.Terms.Format == format.SDPA {
		return p, nil, nil
	}
	var names []string
	for _, kind := range rewriting.Changed() {
		names = append(names, kind.Name())
	}
	if names != nil {
		notes = append(notes, "These kinds of block are rewritten in semidefinite and diagonal ones: "+strings.Join(names, ", ")+".")
	}
	// An objective of the new file is minus the library's.
	formula := "-v"
	if in.Terms.Negated {
		formula = "v"
	}
	if constant, _ := in.Terms.Objectives(0, 0); constant > 0 {
		formula += fmt.Sprint(" + ", constant)
	} else if constant < 0 {
		formula += fmt.Sprint(" - ", -constant)
	}
	notes = append(notes, fmt.Sprintf("If the SDPA file has the optimum v, the %s file has %s.", in.Terms.Format, formula))
	if !in.Terms.Swapped {
		notes = append(notes, fmt.Sprintf("The %s problem is the dual of the SDPA one, so primal_infeasible and dual_infeasible change places.", in.Terms.Format))
	}
	return p, notes, p.Validate()
}
