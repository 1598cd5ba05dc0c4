package main

import (
	"context"
	"encoding/xml"
	"io"
	"log"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func Example() {
	if err := run(context.Background(), os.Stdout, ""); err != nil {
		log.Fatal(err)
	}
	// Output:
	// HRVW/KSH/M  u₀ = -0.5  trajectory         optimal     at (1.000, 1.000, 1.000)
	// HRVW/KSH/M  u₀ = -0.5  iterates, λ = 0.5  inaccurate  at (0.627, 1.596, 0.408)
	// AHO         u₀ = -0.5  trajectory         inaccurate  at (0.219, 4.564, -0.446)
	// AHO         u₀ = -0.5  iterates, λ = 0.5  inaccurate  at (0.218, 4.588, -0.451)
	// AHO         u₀ =  0.5  trajectory         optimal     at (1.000, 1.000, 1.000)
	// AHO         u₀ =  0.5  iterates, λ = 0.5  optimal     at (1.000, 1.000, 1.000)
	// NT          u₀ = -0.5  trajectory         optimal     at (1.000, 1.000, 1.000)
	// NT          u₀ = -0.5  iterates, λ = 0.5  optimal     at (1.000, 1.000, 1.000)
	// NT          u₀ =  0.5  trajectory         optimal     at (1.000, 1.000, 1.000)
	// NT          u₀ =  0.5  iterates, λ = 0.5  optimal     at (1.000, 1.000, 1.000)
}

// The figures in the docs are the ones that the program draws. Their coordinates may
// differ by rounding between machines, so it is their words that are compared.
func TestFiguresAreThoseOfTheDocs(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	if err := run(t.Context(), io.Discard, dir); err != nil {
		t.Fatal(err)
	}
	for _, f := range figures {
		got, want := outline(t, filepath.Join(dir, f.file)), outline(t, filepath.Join("..", "..", "docs", "figures", f.file))
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s is out of date; run with -out docs/figures:\n%s", f.file, diff)
		}
	}
}

type drawing struct {
	Words  []string   `xml:"text"`
	Curves []struct{} `xml:"g>polyline"`
}

func outline(t *testing.T, path string) drawing {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var d drawing
	if err := xml.Unmarshal(data, &d); err != nil || len(d.Curves) < 100 {
		t.Fatalf("%s has %d curves; error %v", path, len(d.Curves), err)
	}
	return d
}
