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
	"strings"

	"github.com/spf13/cobra"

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
	args := withoutAlias(os.Args)
	if standsIn(args) && tiny(args[1:], tinyClientBytes) {
		ctx = watchSignalsSoon(ctx)
	} else {
		ctx = watchSignals(ctx)
	}
	return execute(ctx, args, os.Stdin, os.Stdout, os.Stderr, prepareHeap)
}

// execute runs one command line, and returns its exit code. It calls prepare once the
// process keeps to the limits that the flags give.
func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer, prepare func(short bool)) int {
	out, errs := newConsole(stdout, patience{stop: ctx.Done()}), newConsole(stderr, patience{stop: ctx.Done()})
	newRoot, shortest := newRootCommand, int64(tinyBytes)
	if standsIn(args) { // the flags of the other commands would cost it more than its solve
		newRoot, shortest, args = newCSDPCommand, tinyClientBytes, args[1:]
	}
	root := newRoot()
	root.SetArgs(append([]string{}, args...)) // to cobra, nil means os.Args
	root.SetIn(stdin)
	root.SetOut(out)
	root.SetErr(errs)
	release := func() {}
	defer func() { release() }()
	root.PersistentPreRun = func(cmd *cobra.Command, args []string) {
		errs.out.patience = patienceOf(cmd) // progress may be lost to the time limit, but no result
		release = confine(cmd)
		prepare(tiny(args, shortest))
	}
	err := root.ExecuteContext(ctx)
	if lost := out.out.err; lost != nil && (errors.Is(err, lost) || len(faults(err)) == 0) {
		err = fmt.Errorf("cannot write to standard output: %w", withoutPath(lost))
	}
	code := exitUsage
	if err == nil {
		return 0
	} else if list := faults(err); len(list) > 0 {
		fmt.Fprintln(root.ErrOrStderr(), "conepath:", strings.Join(list, "; "))
	} else {
		errors.As(err, &code)
	}
	return int(code)
}

// faults returns the message of each error that err joins, apart from exit codes.
func faults(err error) (messages []string) {
	joined, ok := err.(interface{ Unwrap() []error })
	switch {
	case ok && strings.Contains(err.Error(), "\n"), ok && errors.As(err, new(exitCode)):
		for _, part := range joined.Unwrap() {
			messages = append(messages, faults(part)...)
		}
	case err == nil, errors.As(err, new(exitCode)):
	case strings.HasPrefix(err.Error(), "unknown command"): // cobra quotes it, and adds lines of advice
		messages = []string{err.Error()}
	default:
		messages = []string{oneLine(err.Error())}
	}
	return messages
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
		newCheckCommand(),
		newConvertCommand(),
		newVerifyCommand(),
		newCompareCommand(),
		newListCommand(),
		newCSDPCommand(),
		newInstallCommand(),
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
