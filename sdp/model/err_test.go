package model_test

import (
	"context"
	"errors"
	"testing"

	"github.com/conepath/conepath/sdp/model"
)

func TestErrMatchesTheEndOfTheContext(t *testing.T) {
	for status, want := range map[model.Status][2]bool{model.Canceled: {true, false}, model.TimeLimit: {false, true}, model.Inaccurate: {}} {
		err := (&model.Solution{Status: status}).Err()
		if got := [2]bool{errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded)}; err == nil || got != want {
			t.Errorf("%s: %v matches %v", status, err, got)
		}
	}
}
