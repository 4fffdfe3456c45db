// Package experiment turns settings into records: it deals the problems of a run to a
// pool of workers, and hands each finished solve to the run's store.
package experiment

import (
	"context"
	"sync"

	"golang.org/x/sync/errgroup"

	"grouprecover/internal/experiment/decode"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/synth"
)

// task is a problem and those of its solves that are still to do.
type task struct {
	spec synth.Spec
	keys []settings.Key
}

func (t task) solve(ctx context.Context, worker *decode.Worker, request settings.Request, keep func(decode.Solve) error) error {
	if _, err := worker.Load(ctx, request, t.spec, t.keys[0].Problem); err != nil {
		return err
	}
	return worker.Run(ctx, request, t.keys, keep)
}

// Complete computes the solves that the stores lack, one store after another, and passes
// each to stored once it is. After an error or a cancellation every finished solve is still stored.
func Complete(ctx context.Context, workers int, stored func(decode.Solve), stores ...*runfolder.Store) error {
	// Every folder gets its settings first, so that a report can be made at any moment.
	for _, store := range stores {
		if err := store.Begin(); err != nil {
			return err
		}
	}
	pool := make([]decode.Worker, workers)
	defer func() {
		for i := range pool {
			pool[i].Close()
		}
	}()
	for _, store := range stores {
		for store.Left() > 0 { // a grid takes one round, and a search many
			if err := solveRound(ctx, store, pool, stored); err != nil {
				return err
			}
			if err := store.EndRound(); err != nil {
				return err
			}
		}
		if err := store.Finish(); err != nil {
			return err
		}
	}
	return nil
}

// solveRound computes the solves that the store is known to lack.
func solveRound(ctx context.Context, store *runfolder.Store, pool []decode.Worker, stored func(decode.Solve)) error {
	request, pending := store.Request(), store.Work().Pending(store.Records)
	group, ctx := errgroup.WithContext(ctx)
	tasks := make(chan task)
	group.Go(func() error {
		defer close(tasks)
		for problem, keys := range pending {
			select {
			case tasks <- task{request.Spec(problem), keys}:
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		return nil
	})

	var mu sync.Mutex
	keep := func(solve decode.Solve) error {
		mu.Lock()
		defer mu.Unlock()
		err := store.Append(solve.Record)
		if err == nil {
			stored(solve)
		}
		return err
	}
	for i := range pool {
		group.Go(func() error {
			for t := range tasks {
				if err := t.solve(ctx, &pool[i], request, keep); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}
