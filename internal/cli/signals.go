package cli

import (
	"context"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"
)

// watchSignals returns a context that the first Ctrl-C or SIGTERM ends, so that the run
// stops with its best point. A second, or one of fatalSignals, ends the process. A signal
// that was ignored at the start, as under nohup or in a script's background, stays so.
func watchSignals(ctx context.Context) context.Context {
	ctx, cancel := context.WithCancel(ctx)
	signals := make(chan os.Signal, 2)
	for _, s := range append([]os.Signal{os.Interrupt, syscall.SIGTERM}, fatalSignals...) {
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
	go func() {
		s := <-signals
		if !slices.Contains(fatalSignals, s) {
			cancel()
			s = <-signals
		}
		dieOf(s)
	}()
	return ctx
}

// watchSignalsSoon is [watchSignals] from a moment on. The watch takes two threads, which a tiny
// solve is spared by ending first.
func watchSignalsSoon(ctx context.Context) context.Context {
	const moment = 20 * time.Millisecond
	later, cancel := context.WithCancel(ctx)
	time.AfterFunc(moment, func() { context.AfterFunc(watchSignals(ctx), cancel) })
	return later
}

// dieOf removes the drafts, and lets s do what it would have done.
func dieOf(s os.Signal) {
	drafts.abandon()
	signal.Reset(s)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(s) == nil {
		time.Sleep(grace) // the first process of a container outlives its own signal
	}
	os.Exit(int(exitFailure))
}
