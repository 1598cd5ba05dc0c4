package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/internal/cli/csdp"
	"github.com/conepath/conepath/internal/problem/scan"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

const csdpHelp = `This is conepath, standing in for CSDP 6.2.0.

Usage: csdp PROBLEM [SOLUTION [START]]

It solves the SDPA file PROBLEM, from the solution file START if there is one, and writes
its answer to SOLUTION. It reads param.csdp from the working folder, prints CSDP's lines
on standard output, and exits with CSDP's codes: 0 if solved, 1 or 2 if infeasible, 3 if
nearly solved, and more for a failure.

"conepath install-csdp FOLDER" gives it the name csdp.
`

// withoutAlias returns the arguments of a process, with the command that its name stands for.
func withoutAlias(args []string) []string {
	if strings.TrimSuffix(strings.ToLower(filepath.Base(args[0])), ".exe") == "csdp" {
		return append([]string{"csdp"}, args[1:]...)
	}
	return args[1:]
}

func standsIn(args []string) bool { return len(args) > 0 && args[0] == "csdp" }

func newCSDPCommand() *cobra.Command {
	return &cobra.Command{
		Use:                "csdp PROBLEM [SOLUTION [START]]",
		Short:              "Stand in for CSDP, for Coq, HOL Light, Macaulay2 and its other clients",
		Long:               csdpHelp,
		Example:            "  conepath csdp examples/petersen.dat-s petersen.sol",
		DisableFlagParsing: true,
		SilenceErrors:      true,
		SilenceUsage:       true,
		RunE: func(cmd *cobra.Command, args []string) error {
			stdout := cmd.OutOrStdout()
			if c, ok := stdout.(*console); ok {
				stdout = c.out.w // CSDP's codes tell of the problem, whether or not its lines are printed
			}
			s := standIn{cmd: cmd, out: bufio.NewWriter(stdout), params: csdp.Defaults(), flushed: time.Now()}
			code, err := s.run(args)
			if errors.Is(err, conepath.ErrMemory) {
				code = csdp.OutOfMemory
			}
			if err != nil {
				s.print("conepath: " + oneLine(err.Error()) + "\n")
			}
			s.out.Flush()
			return exitCode(code)
		},
	}
}

// A standIn is one run of conepath csdp. It prints errors on standard output too, since Macaulay2
// takes any text on standard error for a crash.
type standIn struct {
	cmd     *cobra.Command
	params  csdp.Parameters
	out     *bufio.Writer
	flushed time.Time
}

// print holds text back for a moment, so that a short run makes one write.
func (s *standIn) print(text string) {
	const moment = 100 * time.Millisecond
	if s.params.PrintLevel == 0 {
		return
	}
	if fmt.Fprint(s.out, text); time.Since(s.flushed) > moment {
		s.out.Flush()
		s.flushed = time.Now()
	}
}

func (s *standIn) run(args []string) (code csdp.Code, err error) {
	defer func() {
		if cause := recover(); cause != nil { // Go would exit with 2, which says "infeasible"
			code, err = csdp.Internal, fmt.Errorf("internal error: %v", cause)
		}
	}()
	switch {
	case len(args) == 0 || len(args) > 3:
		s.print(csdpHelp)
		return csdp.BadUsage, nil
	case args[0] == "--help" || args[0] == "-h":
		s.print(csdpHelp)
		return 0, nil
	case args[0] == "--version":
		s.print(fmt.Sprintf("conepath version %s, standing in for %s\n", version(), csdp.Banner))
		return 0, nil
	}
	notes := s.readParameters()
	s.print(csdp.Banner + "\n")
	for _, note := range notes {
		s.print("conepath: " + note + "\n")
	}

	args = append(slices.Clip(args), "", "")
	files := newFileSet(s.cmd)
	files.input("PROBLEM", args[0])
	files.input("START", args[2])
	solution := files.output("SOLUTION", args[1], "START")
	p, opts, code, err := s.read(args[0], args[2])
	if errors.Is(err, context.Canceled) {
		return csdp.Signalled, errors.New("stopped before the input was read")
	} else if err != nil {
		return code, err
	}
	if err := files.check(); err != nil {
		return csdp.Unwritable, err
	}

	opts.Observer = func(progress sdp.Progress) { s.print(csdp.IterationLine(progress)) }
	outcome, err := csdp.Solve(s.cmd.Context(), p, s.params, opts)
	if err != nil {
		return csdp.Internal, err
	}
	if outcome.Code > csdp.NearlySolved {
		s.print("conepath: " + outcome.Message + "\n")
	}
	s.print(outcome.Report())
	if solution != nil {
		solution.fleeting = true
	}
	if err := solution.write(func(w io.Writer) error { return csdp.WriteSolution(w, outcome.Point) }); err != nil {
		return csdp.Unwritable, err
	}
	return outcome.Code, nil
}

func (s *standIn) readParameters() (notes []string) {
	params := s.params // the read may be abandoned
	notes, err := readInput(s.cmd.Context(), csdp.ParameterFile, nil, func(r io.Reader) ([]string, error) { return params.Read(r), nil })
	if err == nil {
		s.params = params
	} else if !errors.Is(err, fs.ErrNotExist) {
		notes = []string{err.Error()}
	}
	return notes
}

// read returns the problem, and options with its decimals and its start. The code goes with an error.
func (s *standIn) read(problem, start string) (*sdp.Problem, conepath.Options, csdp.Code, error) {
	type input struct {
		*sdp.Problem
		exact func() *sdp.RationalProblem
	}
	ctx, stdin := s.cmd.Context(), s.cmd.InOrStdin()
	in, err := readInput(ctx, problem, stdin, func(r io.Reader) (in input, err error) {
		in.Problem, in.exact, err = sdpa.ReadExact(r)
		return in, err
	})
	opts := conepath.Options{Rational: in.exact}
	switch {
	case errors.Is(err, scan.ErrRepeated):
		return nil, opts, csdp.Internal, err
	case err != nil:
		return nil, opts, csdp.BadProblem, err
	case len(in.A) == 0:
		return nil, opts, csdp.BadProblem, fmt.Errorf("%s: the problem has no variable", inputName(problem))
	}
	if i := slices.IndexFunc(in.A, func(a sdp.Matrix) bool { return len(a) == 0 }); i >= 0 {
		return nil, opts, csdp.Internal, fmt.Errorf("%s: matrix %d is empty, which CSDP does not allow", inputName(problem), i+1)
	}
	if start != "" {
		point, err := readInput(ctx, start, stdin, func(r io.Reader) (sdp.Point, error) { return sdpa.ReadSolution(r, in.Problem) })
		if opts.Start = &point; err != nil {
			return nil, opts, csdp.BadStart, err
		}
	}
	return in.Problem, opts, 0, nil
}
