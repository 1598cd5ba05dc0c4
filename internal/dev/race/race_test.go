package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

func writeFile(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSelection(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "REFERENCE.tsv", "file\texpect\tpeer_seconds\na/x1.dat-s\toptimal\t0.2\na/x2.dat-s\thard\t9\nb/y.dat-s\toptimal\t-\n")
	writeFile(t, dir, "c/z.dat-s", "")
	forever := math.Inf(1)
	for _, test := range []struct {
		folder string
		selection
		want string
	}{
		{"", selection{maxSeconds: forever}, "a/x1 a/x2 b/y"},
		{"a", selection{maxSeconds: forever}, "a/x1 a/x2"},
		{"", selection{maxSeconds: 1}, "a/x1 b/y"},
		{"", selection{minSeconds: 0.1, maxSeconds: forever, expect: []string{"optimal"}}, "a/x1"},
		{"", selection{maxSeconds: forever, match: "x", skip: "1"}, "a/x2"},
		{"c", selection{maxSeconds: forever, expect: []string{"optimal"}}, "z"},
	} {
		problems, err := test.problems(filepath.Join(dir, test.folder))
		var names []string
		for _, p := range problems {
			names = append(names, p.name)
		}
		if got := strings.Join(names, " "); got != test.want {
			t.Errorf("%+v: got %q, %v", test, got, err)
		}
	}
}

func TestPeersOutput(t *testing.T) {
	for _, test := range []struct {
		peer, output string
		want         claim
	}{
		{"csdp", "Iter: 11 Ap\nIter: 12 Ap\nDIMACS error measures: 5e-13 0e+00 3e-10 0e+00 -4e-07 5e-10\n", claim{true, 4e-7, 12}},
		{"csdp", "Iter:  7 Ap\nSuccess: SDP is dual infeasible\n", claim{false, math.NaN(), 7}},
		{"sdpa", " Iteration = 14\nerr1 = +2e-06 [a]\nerr2 = +0 [b]\nerr3 = +0 [c]\nerr4 = +0 [d]\nerr5 = +1e-08 [e]\nerr6 = +1e-08 [f]\n", claim{false, 2e-6, 14}},
		{"dsdp", "26   -8.2e+00   -8.3e+00 \nP Infeasible: 2e-07 \nD Infeasible: 0 \nMinimal P Eigenvalue: 0 \nMinimal D Eigenvalue: 0.00 \n" +
			"Relative P - D Objective values: -4e-08 \nRelative X Dot S: 9e-08 \n", claim{true, 2e-7, 26}},
	} {
		peer, _ := newPeer(test.peer, workspace{dir: t.TempDir()}, 1) // it need not be installed
		if diff := cmp.Diff(test.want, peer.read([]byte(test.output)), cmp.AllowUnexported(claim{}), cmpopts.EquateNaNs()); diff != "" {
			t.Errorf("%s: %s", test.peer, diff)
		}
	}
}

func TestScores(t *testing.T) {
	run := func(solver string, o outcome, seconds float64) timing {
		return timing{solver: solver, outcome: o, seconds: seconds, megabytes: 10}
	}
	var saved strings.Builder
	saved.WriteString("# a note\n" + strings.Join(resultColumns, "\t") + "\n")
	for _, h := range []heat{
		{"a1", []timing{run("conepath", valid, 1), run("csdp", valid, 8), run("dsdp", invalid, 0.5)}},
		{"a2", []timing{run("conepath", valid, 2), run("dsdp", valid, 1), run("csdp", cutOff, 4)}},
		{"b", []timing{run("conepath", invalid, 1), run("sdpa", valid, 1)}},
		{"short", []timing{run("conepath", valid, 0.001), run("sdpa", valid, 0.05)}},
	} {
		if err := h.write(&saved); err != nil {
			t.Fatal(err)
		}
	}
	r, err := readResults(writeFile(t, t.TempDir(), "race.tsv", saved.String()))
	if err != nil {
		t.Fatal(err)
	}
	heats := r.longerThan(defaultFloor)
	got := []score{newScore(heats, "conepath", peerNames), newScore(heats, "conepath", primalDualPeers)}
	want := []score{
		{count: 2, mean: lead{ratio: 2}, worst: lead{"a2", 0.5, false}, slower: 1, failed: 1},
		{count: 2, mean: lead{ratio: 4, bound: true}, worst: lead{"a2", 2, true}, failed: 1},
	}
	if diff := cmp.Diff(want, got, cmp.AllowUnexported(score{}, lead{}), cmpopts.EquateApprox(1e-12, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestBestValidRunIsKept(t *testing.T) {
	var h heat
	for _, run := range []timing{{outcome: cutOff, seconds: 1}, {outcome: valid, seconds: 3}, {outcome: valid, seconds: 2}, {outcome: invalid, seconds: 1}} {
		h.record(run)
	}
	if got := h.of("").String(); got != "2.00" {
		t.Errorf("kept %s", got)
	}
}

func TestWrongAnswersFail(t *testing.T) {
	const (
		feasible   = "1\n1\n-1\n1\n0 1 1 1 2\n1 1 1 1 1\n"             // min x, x ≥ 2
		infeasible = "1\n1\n-2\n1\n0 1 1 1 2\n1 1 1 1 1\n1 1 2 2 -1\n" // and x ≤ 0
		unbounded  = "1\n1\n-1\n-1\n0 1 1 1 2\n1 1 1 1 1\n"
		optimal    = `{"status": "optimal", "primal_objective": 2}`
		rough      = `{"status": "inaccurate", "primal_objective": 2, "dimacs": [1e-3, 0, 0, 0, 1e-3, 0]}`
	)
	for _, test := range []struct {
		expect, file, stdout, solution string
		code                           int
		fault                          string
	}{
		{"optimal", feasible, optimal, "2\n2 1 1 1 1\n", 0, ""},
		{"optimal", feasible, optimal, "2\n2 1 1 1 1\n", 1, "exit code"},
		{"optimal", feasible, optimal, "2\n2 1 1 1 1.001\n", 0, "has errors"},
		{"optimal", feasible, `{"status": "optimal", "primal_objective": 2.1}`, "", 0, "the objective is"},
		{"optimal", infeasible, optimal, "2\n1 1 2 2 -2\n2 1 1 1 1\n", 0, "outside the cone"},
		{"not_optimal", feasible, optimal, "", 0, "expected"},
		{"reject", feasible, optimal, "", 0, "expected"},
		{"reject", feasible, "", "", 2, "the line"},
		{"hard", feasible, rough, "", 1, "better peer"},
		{"hard", feasible, `{"status": "dual_infeasible"}`, "", 4, "expected"},
		{"infeasible", infeasible, `{"status": "primal_infeasible"}`, "0\n2 1 1 1 1\n2 1 2 2 1\n", 3, ""},
		{"infeasible", infeasible, `{"status": "primal_infeasible"}`, "0\n2 1 1 1 1\n", 3, "no certificate"},
		{"dual_infeasible", unbounded, `{"status": "dual_infeasible"}`, "1\n1 1 1 1 1\n", 4, ""},
		{"dual_infeasible", feasible, `{"status": "dual_infeasible"}`, "-1\n1 1 1 1 1\n", 4, "no certificate"},
	} {
		dir := t.TempDir()
		p := problem{path: writeFile(t, dir, "p.dat-s", test.file), expect: test.expect, objective: 2, peerError: 1e-4}
		c := checker{slack: 1}
		_, err := c.judge(p, process{stdout: []byte(test.stdout), code: test.code}, writeFile(t, dir, "p.sol", test.solution))
		if (err == nil) != (test.fault == "") || err != nil && !strings.Contains(err.Error(), test.fault) {
			t.Errorf("%+v: got %v", test, err)
		}
	}
}

func TestVariantKeepsItsOwnThreads(t *testing.T) {
	for text, want := range map[string]string{
		"nt: A=b --scaling nt": "--quiet --scaling nt --threads 8",
		"serial: --threads 1":  "--quiet --threads 1",
	} {
		s, err := newVariant(text, workspace{}, 8)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(s.args("file"), " "); !strings.HasSuffix(got, want) {
			t.Errorf("%q runs %q, which should end in %q", text, got, want)
		}
	}
}
