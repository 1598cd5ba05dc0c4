package docs

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"strings"
	"testing"
)

// Each function and test that the table of papers.md names exists.
func TestPapersTableNamesExist(t *testing.T) {
	declared, rows := declarations(t), 0
	for _, line := range readPage(t, "docs/papers.md").prose {
		const function, test = 2, 3 // the last two of the four columns
		cells := strings.Split(line, " | ")
		if len(cells) != test+1 || !codeSpan.MatchString(line) {
			continue
		}
		rows++
		for _, column := range []int{function, test} {
			names := codeSpan.FindAllString(cells[column], -1)
			if len(names) == 0 {
				t.Errorf("a column is empty in %s", line)
			}
			for _, name := range names {
				if name = strings.Trim(name, "`"); !declared[name] || strings.Contains(name, ".Test") != (column == test) {
					t.Errorf("%s is not declared, or is in the wrong column", name)
				}
			}
		}
	}
	if rows == 0 {
		t.Error("papers.md has no table")
	}
}

// declarations returns the repository's functions, types and methods, as
// folder.Name and folder.Type.Name.
func declarations(t *testing.T) map[string]bool {
	t.Helper()
	declared := map[string]bool{}
	for _, name := range files(t, ".go") {
		text, err := fs.ReadFile(repository, name)
		if err != nil {
			t.Fatal(err)
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		folder := path.Base(path.Dir(name)) + "."
		ast.Inspect(file, func(node ast.Node) bool {
			switch d := node.(type) {
			case *ast.TypeSpec:
				declared[folder+d.Name.Name] = true
			case *ast.FuncDecl:
				declared[folder+receiver(d)+d.Name.Name] = true
				return false
			}
			return true
		})
	}
	return declared
}

// receiver returns the name of a method's type and a dot, or nothing for a function.
func receiver(f *ast.FuncDecl) string {
	if f.Recv != nil {
		for node := range ast.Preorder(f.Recv.List[0].Type) {
			if name, ok := node.(*ast.Ident); ok {
				return name.Name + "."
			}
		}
	}
	return ""
}
