package main

import (
	"github.com/spf13/cobra"

	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// namedMethods starts with the default.
var namedMethods = choices[sdp.Method]{
	{"mehrotra", "predictor and corrector, from an infeasible start", longstep.Mehrotra{}},
}

// methodFlags are --method and the parameters of the methods.
type methodFlags struct {
	name string
}

func (f *methodFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.name, "method", namedMethods[0].name, "the algorithm's `NAME`: "+namedMethods.String())
	namedMethods.complete(cmd, "method")
}

func (f *methodFlags) method() (sdp.Method, error) { return namedMethods.find("method", f.name) }
