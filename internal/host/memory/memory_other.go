//go:build !linux && !darwin && !windows

package memory

import "runtime"

func systemLimit() int64 {
	if runtime.GOARCH == "wasm" {
		return 1 << 32
	}
	return unlimited
}
