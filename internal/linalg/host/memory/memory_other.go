//go:build !linux && !darwin && !windows

package memory

import "runtime"

func systemLimits() limits { return limits{usual: physical(), ceiling: unlimited} }

func physical() int64 {
	if runtime.GOARCH == "wasm" {
		return 1 << 32
	}
	return unlimited
}
