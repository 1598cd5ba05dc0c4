package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// A workspace is a scratch folder, where every solver runs, with the conepath
// command to run there.
type workspace struct {
	dir, conepath string
}

// newWorkspace builds conepath from the checkout, unless binary names one.
func newWorkspace(ctx context.Context, binary string) (w workspace, err error) {
	if w.dir, err = os.MkdirTemp("", "race"); err != nil {
		return w, err
	}
	if binary != "" {
		if w.conepath, err = exec.LookPath(binary); err == nil {
			w.conepath, err = filepath.Abs(w.conepath)
		}
	} else {
		w.conepath = filepath.Join(w.dir, "conepath.exe") // Windows needs the suffix
		build := exec.CommandContext(ctx, "go", "build", "-o", w.conepath, "github.com/conepath/conepath/cmd/conepath")
		if out, buildErr := build.CombinedOutput(); buildErr != nil {
			err = fmt.Errorf("building conepath: %w\n%s", buildErr, out)
		}
	}
	if err != nil {
		w.remove()
	}
	return w, err
}

func (w workspace) remove() { os.RemoveAll(w.dir) }

// A process is what became of one command.
type process struct {
	stdout, stderr []byte
	code           int
	stopped        bool // at its time limit
	seconds        float64
	megabytes      float64 // of peak resident memory
}

// run runs a command for at most limit, and times it from start to exit.
func (w workspace) run(ctx context.Context, limit time.Duration, env, args []string) (process, error) {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(limited, args[0], args[1:]...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = w.dir, env, &stdout, &stderr
	cmd.WaitDelay = time.Second
	start := time.Now()
	err := cmd.Run()
	elapsed := time.Since(start)
	switch {
	case ctx.Err() != nil:
		return process{}, errors.New("interrupted")
	case cmd.ProcessState == nil && limited.Err() == nil:
		return process{}, err
	case cmd.ProcessState == nil:
		return process{stopped: true, seconds: elapsed.Seconds()}, nil
	}
	return process{
		stdout: stdout.Bytes(), stderr: stderr.Bytes(), code: cmd.ProcessState.ExitCode(),
		stopped: err != nil && limited.Err() != nil,
		seconds: min(elapsed, limit).Seconds(), megabytes: peakBytes(cmd.ProcessState) / 1e6,
	}, nil
}
