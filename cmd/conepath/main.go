// Conepath solves semidefinite programs, and checks and compares the central-path
// maps that it solves them with.
//
// Usage:
//
//	conepath solve FILE      solve a problem in SDPA format
//	conepath verify --map M  check a map against Burer and Monteiro's assumptions
//	conepath compare FILE    run several maps and scalings on one problem
//	conepath list            name the maps, scalings and methods
//
// Run "conepath help COMMAND" for the flags and examples of each.
package main

import (
	"context"
	"os"

	"github.com/conepath/conepath/internal/cli"
)

func main() { os.Exit(cli.Main(context.Background())) }
