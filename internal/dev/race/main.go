// Race times conepath against CSDP, SDPA, DSDP, ECOS and CVXOPT, and checks its answers
// against a table of known ones. Run it from a checkout:
//
//	go run ./internal/dev/race time FOLDER --out race.tsv
//	go run ./internal/dev/race report race.tsv --chart race.svg
//	go run ./internal/dev/race cones FOLDER
//	go run ./internal/dev/race check FOLDER
//
// docs/contributing.md has the method and the formats.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

func main() {
	root := &cobra.Command{
		Use:               "race",
		Short:             "Time conepath against its peers, or check its answers",
		SilenceErrors:     true,
		SilenceUsage:      true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
	}
	root.AddCommand(newTimeCommand(), newConesCommand(), newReportCommand(), newCheckCommand())
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := root.ExecuteContext(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "race:", err)
		os.Exit(1)
	}
}
