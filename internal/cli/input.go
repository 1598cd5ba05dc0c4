package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/linalg/host/text"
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
	return oneLine(path)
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

// parseReport reads what verify --json printed, however it was saved.
func parseReport[Report any](r io.Reader) (report Report, err error) {
	// Three bytes, "{},", can make a check of some hundreds.
	const largest, expansion = 64 << 20, 512
	limit := min(largest, memory.Limit()/expansion)
	if r, err = text.Decode(r); err != nil {
		return report, err
	}
	data, err := io.ReadAll(io.LimitReader(r, limit+1))
	if err != nil {
		return report, err
	} else if int64(len(data)) > limit {
		return report, fmt.Errorf("it is over %s, which is the limit for a report in this much memory", memory.Format(float64(limit)))
	}
	if err := json.Unmarshal(data, &report); err != nil {
		return report, fmt.Errorf("this is no report from verify --json: %w", err)
	}
	return report, nil
}
