//go:build !unix

package cli

import "os"

var fatalSignals []os.Signal
