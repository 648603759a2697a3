package plot

import "testing"

func runVisits(t *testing.T) []visit { return nil }
