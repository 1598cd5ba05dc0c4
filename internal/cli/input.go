package cli

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath/internal/host/memory"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

// oneFile checks the arguments of a command that takes a problem.
func oneFile(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one problem file, or - for standard input, and got %d: see %q",
			cmd.Name(), len(args), cmd.CommandPath()+" --help")
	}
	return nil
}

// inputName is what messages call the input at path.
func inputName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// readInput parses the file at path, or stdin for "-". If ctx ends first, it
// returns ctx's error and abandons the read, which nothing can interrupt.
func readInput[T any](ctx context.Context, path string, stdin io.Reader, parse func(io.Reader) (T, error)) (T, error) {
	var value, none T
	done := make(chan error, 1)
	go func() {
		r := stdin
		if path != "-" {
			file, err := os.Open(path)
			if err != nil {
				done <- err
				return
			}
			defer file.Close()
			r = file
		}
		var err error
		value, err = parse(r)
		done <- err
	}()
	select {
	case <-ctx.Done():
		return none, ctx.Err()
	case err := <-done:
		if err == nil {
			return value, nil
		}
		return none, fmt.Errorf("%s: %w", inputName(path), withoutPath(err))
	}
}

// An input is a problem as read, and the way to the file's own decimals.
type input struct {
	*sdp.Problem
	exact func() *sdp.RationalProblem // nil if its numbers are too long for that
}

func parseProblem(r io.Reader) (input, error) {
	p, exact, err := sdpa.ReadExact(r)
	return input{p, exact}, err
}

// readStart reads the point of --initial, unless it cannot fit in limit bytes:
// the point is dense, and comes before the solver's own check of memory.
func readStart(ctx context.Context, path string, stdin io.Reader, p *sdp.Problem, limit int64) (*sdp.Point, error) {
	if path == "" {
		return nil, nil
	}
	if need := memory.Point(p.Cone); limit > 0 && need > float64(limit) {
		return nil, &memory.Error{Need: need, Limit: limit, Reason: "the X and S of --initial are dense"}
	}
	point, err := readInput(ctx, path, stdin, func(r io.Reader) (sdp.Point, error) { return sdpa.ReadSolution(r, p) })
	return &point, err
}
