package cli

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestTheSameCommandResumesFromItsCheckpoint(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run")
	command := []string{"solve", petersen, "--checkpoint", path, "--max-iter", "3"}
	expectExit(t, 1, command...)
	if got := expectExit(t, 0, command...); !strings.Contains(got.stderr, "resuming from the checkpoint\n   3 ") {
		t.Errorf("the progress is\n%s", got.stderr)
	}
	kept, solution := contents(t, path), scratchFile(t, "old.sol", "old")
	for want, args := range map[string][]string{
		"the map sqrt": {"--map", "sqrt", "--solution", solution},
		"another use":  {"--solution", path},
	} {
		if got := expectExit(t, 2, append(command, args...)...); !strings.Contains(got.stderr, want) || contents(t, path) != kept || contents(t, solution) != "old" {
			t.Errorf("got %q, want %q and no file changed", got.stderr, want)
		}
	}
}
