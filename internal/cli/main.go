// Package cli is the conepath command: its flags, tables and figures. It is a package
// so that another main function can run it too.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/conepath/conepath/internal/host/memory"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// An exitCode is the error of a command that has printed its outcome already.
// Any other error is printed, and is exitUsage.
type exitCode int

const (
	exitFailure          exitCode = 1
	exitUsage            exitCode = 2
	exitPrimalInfeasible exitCode = 3
	exitDualInfeasible   exitCode = 4
)

func (c exitCode) Error() string { return "exit status " + strconv.Itoa(int(c)) }

// Main takes over the process, runs its command line, and returns the exit code. Every
// solve runs under ctx.
func Main(ctx context.Context) int {
	prepareHeap()
	return run(watchSignals(ctx), os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
}

// run runs one command line, and returns its exit code.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRootCommand()
	root.SetArgs(append([]string{}, args...)) // to cobra, nil means os.Args
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	code := exitUsage
	if !errors.As(err, &code) {
		fmt.Fprintln(root.ErrOrStderr(), "conepath:", err)
	}
	return int(code)
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "conepath",
		Short: "Solve semidefinite programs, with any central-path map",
		Example: `  conepath solve examples/petersen.dat-s
  conepath verify --map 'sqrt(S)*X*sqrt(S)'
  conepath compare examples/petersen.dat-s --plot compare.svg`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(suggestFlag)
	root.AddCommand(
		newSolveCommand(),
		newVerifyCommand(),
		newCompareCommand(),
		newListCommand(),
	)
	return root
}

func version() string {
	module := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		module = info.Main.Version
	}
	return fmt.Sprintf("%s, %s %s/%s, kernel %s", module, runtime.Version(), runtime.GOOS, runtime.GOARCH, dense.Kernel())
}

// ballast is never touched, so it takes no memory. It counts as live, which puts off
// the first collection until a solve has allocated as much again.
var ballast []byte

// prepareHeap spares a short solve the third of its time that would go to page faults
// and to collecting a tiny heap. A library may not do this to its host; a command may.
func prepareHeap() {
	dense.HugePages = true
	const ballastBytes, hugeBytes = 24 << 20, 48 << 20
	if memory.Limit() < 4*(ballastBytes+hugeBytes) {
		return
	}
	ballast = make([]byte, ballastBytes)
	// The first objects reuse this range, and so lie on huge pages where there are any.
	dense.Alloc(hugeBytes / 8)
	runtime.GC()
	runtime.KeepAlive(ballast)
}
