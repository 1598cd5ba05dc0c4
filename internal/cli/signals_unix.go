//go:build unix

package cli

import (
	"os"
	"syscall"
)

var fatalSignals = []os.Signal{syscall.SIGHUP, syscall.SIGQUIT}
