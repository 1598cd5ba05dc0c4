package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"

	"github.com/spf13/cobra"
)

func newInstallCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "install-csdp FOLDER",
		Short: "Put the name csdp in a folder, as a link to this program",
		Long: `Make FOLDER/csdp a link to this program, which under that name stands in for CSDP.
The folder is made if it is missing. Nothing is overwritten: to undo it, delete the link.`,
		Example: "  conepath install-csdp ~/.local/bin",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || args[0] == "" {
				return fmt.Errorf("install-csdp takes one folder: see %q", cmd.CommandPath()+" --help")
			}
			program, err := os.Executable()
			if err != nil {
				return fmt.Errorf("cannot find this program's own file: %w", err)
			}
			if temporary, _ := regexp.MatchString(`go-build\d*[/\\]`, program); temporary {
				return errors.New("this program is a temporary file of go run: go install it first")
			}
			return installCSDP(cmd.OutOrStdout(), program, args[0])
		},
	}
}

// installCSDP links the name csdp in folder to program, and says whether clients will find it.
func installCSDP(out io.Writer, program, folder string) error {
	name, link := filepath.Join(folder, "csdp"), os.Symlink
	if runtime.GOOS == "windows" { // where a symbolic link takes a privilege
		name, link = name+".exe", os.Link
	}
	err := os.MkdirAll(folder, 0o777)
	if err == nil {
		err = link(program, name)
	}
	switch {
	case err == nil, sameFile(name, program):
	case errors.Is(err, fs.ErrExist):
		return fmt.Errorf("%s is there already, and is left as it is: remove it, or choose another folder", name)
	default:
		return fmt.Errorf("cannot make %s: %w", name, withoutPath(err))
	}
	fmt.Fprintf(out, "%s now runs %s\n", oneLine(name), oneLine(program))
	if first, err := exec.LookPath("csdp"); err != nil {
		fmt.Fprintln(out, "Add its folder to the PATH, so that clients find it.")
	} else if !sameFile(first, program) {
		fmt.Fprintf(out, "Clients will find %s instead, until you put the folder before it on the PATH.\n", oneLine(first))
	}
	return nil
}

func sameFile(a, b string) bool {
	first, _ := os.Stat(a)
	second, _ := os.Stat(b)
	return sameContents(first, second)
}
