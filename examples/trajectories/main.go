// Trajectories draws the three figures of Muramatsu and Vanderbei, "Primal-dual
// affine-scaling algorithms fail for semidefinite programming": the vector fields
// of the HRVW/KSH/M, AHO and NT directions on their example, with iterates and
// trajectories on top. No formula of the paper is used: every arrow is a solve of
// the generic Newton system.
//
// It prints where each run ends. With -out DIR it also writes the figures there.
package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/conepath/conepath/classic/affine"
	"github.com/conepath/conepath/internal/dev/hyperbola"
	"github.com/conepath/conepath/scaling"
)

// Every figure has runs from low, which is in both of the paper's sets G and H.
var (
	low  = hyperbola.Triple{X: 0.27, Y: 5.3, U: -0.5}
	high = hyperbola.Triple{X: 0.27, Y: 5.3, U: 0.5}

	steps = affine.Method{Lambda: 0.5}
	curve = affine.Trajectory{MaxStep: 0.02}
)

// All three directions are the AHO map, on different scalings.
var figures = []figure{
	{"affine-hkm.svg", "HRVW/KSH/M", "The field is tangent to the boundary, so straight steps are trapped there.", scaling.HKM(), []hyperbola.Triple{low}},
	{"affine-aho.svg", "AHO", "With u < 0 the field points out of the region, and even the trajectory jams.", scaling.Identity(), []hyperbola.Triple{low, high}},
	{"affine-nt.svg", "NT", "The field vanishes at the boundary: (x, y) waits there while u improves.", scaling.NT(), []hyperbola.Triple{low, high}},
}

func main() {
	log.SetFlags(0)
	out := flag.String("out", "", "write the figures to this `directory`")
	flag.Parse()
	if flag.NArg() > 0 {
		log.Fatalf("unexpected argument %q; to name a directory, use -out", flag.Arg(0))
	}
	if err := run(context.Background(), os.Stdout, *out); err != nil {
		log.Fatal(err)
	}
	if *out == "" {
		log.Print("Add -out DIR to write the figures.")
	}
}

func run(ctx context.Context, report io.Writer, dir string) error {
	for _, f := range figures {
		var svg bytes.Buffer
		if err := f.draw(ctx, &svg, report); err != nil {
			return fmt.Errorf("%s: %w", f.direction, err)
		}
		if dir == "" {
			continue
		}
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, f.file), svg.Bytes(), 0o666); err != nil {
			return err
		}
	}
	return nil
}
