package conepath_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// floors lists the folders from the top floor down. "." is this package.
var floors = [][]string{
	{"internal/dev", "docs", "examples"},
	{"cmd", "internal/cli"},
	{".", "verify", "internal/solve"},
	{"longstep", "classic", "internal/method"},
	{"newton", "theory", "internal/system"},
	{"sdp", "internal/problem"},
	{"centralmap", "scaling"},
	{"cone", "internal/linalg"},
}

func floorOf(dir string) int {
	return slices.IndexFunc(floors, func(folders []string) bool {
		return slices.ContainsFunc(folders, func(f string) bool { return dir == f || strings.HasPrefix(dir, f+"/") })
	})
}

func TestImportsPointDown(t *testing.T) {
	const module = "github.com/conepath/conepath"
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		own := floorOf(filepath.ToSlash(filepath.Dir(path)))
		if own < 0 {
			t.Errorf("%s is on no floor", path)
		}
		for _, spec := range file.Imports {
			rest, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			if ours && floorOf(filepath.ToSlash(filepath.Clean("."+rest))) < own {
				t.Errorf("%s imports %s, which is above it", path, spec.Path.Value)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	if top, err := os.ReadDir("internal"); err != nil || len(top) > 7 {
		t.Errorf("internal has %d folders, and one a floor is enough: %v", len(top), err)
	}
}
