//go:build unix

package cli

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"syscall"
	"testing"
	"time"
)

// roleVariable makes the test's executable a process for a test to send signals to.
const roleVariable = "CONEPATH_TEST_ROLE"

func TestMain(m *testing.M) {
	switch os.Getenv(roleVariable) {
	case "command":
		os.Exit(Main(context.Background()))
	case "slow disk":
		ctx := watchSignals(context.Background())
		fmt.Println(writeWith("log", func(io.Writer) error {
			fmt.Println("writing")
			<-ctx.Done()
			fmt.Println("interrupted")
			time.Sleep(time.Minute)
			return nil
		}))
	default:
		m.Run()
	}
}

// A child is a shell script in which $0 is the test's executable, in a role.
type child struct {
	*exec.Cmd
	output *bufio.Reader // both streams
}

func startChild(t *testing.T, role, script string) child {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, "sh", "-c", script, self)
	cmd.Env = append(os.Environ(), roleVariable+"="+role, "GORACE=atexit_sleep_ms=0")
	output, err := cmd.StdoutPipe()
	cmd.Stderr = cmd.Stdout
	must(t, err, cmd.Start())
	return child{cmd, bufio.NewReader(output)}
}

func (c child) awaitLine(t *testing.T, prefix string) {
	t.Helper()
	for line := ""; !strings.HasPrefix(line, prefix); {
		var err error
		line, err = c.output.ReadString('\n')
		must(t, err)
	}
}

// expectEnd checks how the child ends, and a part of what it has yet to print.
func (c child) expectEnd(t *testing.T, state, text string) {
	t.Helper()
	rest, _ := io.ReadAll(c.output)
	_ = c.Wait() // the state says more
	if c.ProcessState.String() != state || !strings.Contains(string(rest), text) {
		t.Errorf("got %v with %q, want %s with %q", c.ProcessState, rest, state, text)
	}
}

// openFifo returns once a child has opened the pipe, and so has seen to its signals.
func openFifo(t *testing.T) *os.File {
	t.Helper()
	fifo, err := os.OpenFile("fifo", os.O_WRONLY, 0)
	must(t, err)
	t.Cleanup(func() { fifo.Close() })
	return fifo
}

func TestAFatalSignalLeavesNoDraft(t *testing.T) {
	enterFolder(t)
	before := len(snapshot(t))
	for _, last := range []syscall.Signal{syscall.SIGHUP, syscall.SIGINT, syscall.SIGTERM} {
		if signal.Ignored(last) {
			continue // as under nohup, and the child would inherit that
		}
		c := startChild(t, "slow disk", `exec "$0"`)
		if c.awaitLine(t, "writing"); len(snapshot(t)) != before+1 {
			t.Fatal("there is no draft to remove")
		}
		if last != syscall.SIGHUP {
			must(t, c.Process.Signal(last))
			c.awaitLine(t, "interrupted")
		}
		must(t, c.Process.Signal(last))
		c.expectEnd(t, "signal: "+last.String(), "")
		if after := snapshot(t); len(after) != before || after["log"] != "old\n" {
			t.Errorf("%v left %d names of %d, and %q", last, len(after), before, after["log"])
		}
	}
}

func TestAnIgnoredSignalStaysIgnored(t *testing.T) {
	enterFolder(t)
	c := startChild(t, "command", `trap "" INT HUP; exec "$0" solve fifo -q`)
	fifo := openFifo(t)
	must(t, c.Process.Signal(syscall.SIGINT), c.Process.Signal(syscall.SIGHUP))
	time.Sleep(50 * time.Millisecond) // for the signals to do any harm
	_, err := fifo.WriteString(contents(t, "P"))
	must(t, err, fifo.Close())
	c.expectEnd(t, "exit status 0", "optimal")
}

func TestTheFirstSignalEndsAWaitOnAPipe(t *testing.T) {
	enterFolder(t)
	c := startChild(t, "command", `exec "$0" verify --map aho --replay fifo`)
	fifo := openFifo(t)
	must(t, c.Process.Signal(syscall.SIGTERM))
	c.expectEnd(t, "exit status 1", "interrupted")
	must(t, fifo.Close())

	c = startChild(t, "command", `exec "$0" solve P --solution fifo`)
	c.awaitLine(t, "iter")
	must(t, c.Process.Signal(syscall.SIGTERM))
	c.expectEnd(t, "exit status 2", errNoReader.Error())
}

func TestTheShellsOwnStreamsAndPipes(t *testing.T) {
	enterFolder(t)
	for script, want := range map[string]string{
		`"$0" solve P -q --solution /dev/stdout >>log && sed -n '1p;$p' log`:                     "old\nkernel ",
		`"$0" solve P -q --solution fifo >/dev/null & "$0" solve P -q --initial fifo && wait $!`: "optimal",
	} {
		startChild(t, "command", script).expectEnd(t, "exit status 0", want)
	}
}
