package experiment

import (
	"context"
	"io"
	"time"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/external"
	"grouprecover/internal/method/solver"
)

// LoadSolvers makes methods of the user's solvers and proxes. It runs their files, and a file
// that cannot be loaded is a usage error. Any worker may later call warn.
func LoadSolvers(ctx context.Context, request *settings.Request, log io.Writer, warn func(string)) error {
	return request.Define(func(own settings.Solver) (solver.Method, error) {
		options := external.Options{
			Timeout: time.Duration(request.SolverTimeout * float64(time.Second)), Timed: request.Timing,
			Log: log, Warn: warn, Given: request.OwnParams(own),
		}
		if own.Prox {
			return external.OpenProx(ctx, own.Name, own.Path, options)
		}
		return external.Open(ctx, own.Name, own.Path, options)
	})
}
