package cli

import (
	"os"

	"golang.org/x/sys/windows"
)

// obeysEscapes turns on the console's virtual-terminal mode, and reports whether it could.
func obeysEscapes(file *os.File) bool {
	var mode uint32
	handle := windows.Handle(file.Fd())
	return windows.GetConsoleMode(handle, &mode) == nil &&
		windows.SetConsoleMode(handle, mode|windows.ENABLE_PROCESSED_OUTPUT|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
