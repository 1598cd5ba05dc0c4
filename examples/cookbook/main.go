// Cookbook runs the recipes of docs/cookbook.md: all of them, or those that its arguments name.
package main

import (
	"context"
	"fmt"
	"log"
	"maps"
	"os"
	"slices"
)

var recipes = map[string]func(context.Context) error{
	"control": control, "statistics": statistics, "finance": finance, "quantum": quantum, "polynomials": polynomials, "graphs": graphs,
}

func main() {
	names := os.Args[1:]
	if len(names) == 0 {
		names = slices.Sorted(maps.Keys(recipes))
	}
	for _, name := range names {
		fmt.Println("#", name)
		run(name)
	}
}

func run(name string) {
	recipe := recipes[name]
	if recipe == nil {
		log.Fatalf("no recipe is called %s: they are %v", name, slices.Sorted(maps.Keys(recipes)))
	}
	if err := recipe(context.Background()); err != nil {
		log.Fatal(err)
	}
}
