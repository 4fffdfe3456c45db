package external

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox/refute"

	"gonum.org/v1/gonum/floats"
)

// Formula calls the functions prox(y, nu) and penalty(u) of a user's file, on many groups at a
// time. An exception, a wrong shape or NaN that came of one group is a [*refute.CallError]. It can
// be used again after an error, and must be closed.
type Formula struct {
	session
	HasProx, HasPenalty       bool
	ProxParams, PenaltyParams []solver.Param
}

// ofPenalty starts the declaration of a parameter of penalty(u).
const ofPenalty = "penalty."

// OpenFormula loads a file in Python or Octave that has a prox, a penalty or both. forPenalty says
// that only its penalty is wanted. Options.Timeout limits each batch.
func OpenFormula(ctx context.Context, file string, forPenalty bool, options Options) (*Formula, error) {
	p := &program{Options: options, role: asProx, name: strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))}
	if forPenalty {
		p.role = asPenalty
	}
	child, err := p.open(ctx, file)
	if err != nil {
		return nil, err
	}
	return &Formula{
		session{program: p, child: child}, child.declares("prox"), child.declares("penalty"), child.params(""), child.params(ofPenalty),
	}, nil
}

// Prox returns prox(y, ν) for each y and its ν.
func (f *Formula) Prox(ctx context.Context, params solver.Params, ys [][]float64, nus []float64) ([][]float64, error) {
	return f.call(ctx, append([]string{"prox"}, assignments(params)...), ys, nus)
}

// Penalty returns the price of each u at λ = 1.
func (f *Formula) Penalty(ctx context.Context, params solver.Params, us [][]float64) ([]float64, error) {
	prices, err := f.call(ctx, append([]string{"penalty"}, assignments(params)...), us, make([]float64, len(us)))
	return slices.Concat(prices...), err
}

func (f *Formula) call(ctx context.Context, request []string, groups [][]float64, nus []float64) ([][]float64, error) {
	if err := f.revive(ctx); err != nil {
		return nil, err
	}
	b, total := batch{request: request, nus: nus, values: slices.Concat(groups...)}, 0
	for g, group := range groups {
		b.sizes = append(b.sizes, float64(len(group)))
		total += b.outputs(g)
	}
	values, results := make([]float64, total), make([][]float64, len(groups))
	if err := f.child.apply(ctx, values, b, f.Timeout, f.Timeout); err != nil {
		return nil, err
	}
	for g := range results {
		results[g], values = slices.Clip(values[:b.outputs(g)]), values[b.outputs(g):]
	}
	return results, nil
}

// batch is a request to call a function on each of some groups. Its file has the number of groups,
// 1 if they are complex, the number of real values in each, the ν of each, and the values.
// The results are written over that file, which both sides keep open: a solve has thousands of batches.
type batch struct {
	// The function's name, then each KEY=VALUE. A + in their place goes on with the last request's
	// values and random numbers.
	request            []string
	imaginary          float64
	sizes, nus, values []float64
}

// outputs returns the number of values that the function gives for a group.
func (b batch) outputs(g int) int {
	if b.request[0] == "penalty" {
		return 1
	}
	return int(b.sizes[g])
}

// apply has a batch computed into results, within the time that is left of a limit.
func (c *process) apply(ctx context.Context, results []float64, b batch, left, limit time.Duration) error {
	if err := c.write(slices.Values([][]float64{{float64(len(b.sizes)), b.imaginary}, b.sizes, b.nus, b.values})); err != nil {
		return err
	}
	c.send(b.request...)
	if _, _, err := c.await(ctx, left, limit, "done"); err != nil {
		return err
	}
	if err := c.readBack(results); err != nil {
		return err
	}
	for g := range b.sizes {
		if floats.HasNaN(results[:b.outputs(g)]) {
			return &refute.CallError{Index: g, Err: errors.New(b.request[0] + " returned NaN")}
		}
		results = results[b.outputs(g):]
	}
	return nil
}
