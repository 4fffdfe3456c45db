package proximal

import (
	"math"
	"slices"

	"grouprecover/internal/fista"
	"grouprecover/internal/method/solver"
)

// The parameters of the iteration. Their defaults are the paper protocol's.
var (
	Lambda = solver.Param{
		Name: "lambda", Help: "weight of the penalty (paper: 0.05)", Default: "0.05", Shared: true,
		Parse: solver.Numbers("a finite number above 0", isPositive),
	}
	Step = solver.Param{
		Name: "step", Help: "length of the gradient step, or auto for 1/‖A‖² (paper: 0.05)", Default: "0.05", Shared: true,
		Parse: solver.Numbers("a finite number above 0, nor auto", isPositive, "auto"), Choices: []string{"auto"},
	}
	Iterations = solver.Param{
		Name: "iterations", Help: "steps of each solve (paper: 1000)", Default: "1000", Shared: true,
		Parse: solver.Numbers("a whole number from 1 to 1000000000", func(x float64) bool { return x >= 1 && x <= 1e9 && x == math.Trunc(x) }),
	}
	Momentum = solver.Param{
		Name: "momentum", Help: "fista, restart (whenever it leads uphill) or none (paper: fista)", Default: string(fista.Accelerated), Shared: true,
		Parse: solver.Words(momenta...), Choices: momenta,
	}
	Continuation = solver.Param{
		Name: "continuation", Help: "factor by which λ falls each step, from the least value that keeps x = 0, or auto to arrive after 3/4 of the steps (paper: none)",
		Default: "none", Shared: true, Choices: []string{"none", AutoContinuation},
		Parse: solver.Numbers("a number between 0 and 1, nor none or auto", func(x float64) bool { return x > 0 && x < 1 }, "none", AutoContinuation),
	}
)

// AutoContinuation is the Continuation with which λ arrives after ArrivalShare of the iterations.
const AutoContinuation = "auto"

// ArrivalShare was the best of five shares in BenchmarkArrivalShare.
const ArrivalShare = 0.75

var momenta = []string{string(fista.Accelerated), string(fista.Restarted), string(fista.None)}

// Params lists them. A line here gives one its flag and its config key.
var Params = []solver.Param{Lambda, Step, Iterations, Momentum, Continuation}

// IsParam reports whether one of Params has this name.
func IsParam(name string) bool {
	return slices.ContainsFunc(Params, func(p solver.Param) bool { return p.Name == name })
}

func isPositive(x float64) bool { return x > 0 }
