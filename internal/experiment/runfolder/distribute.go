package runfolder

import (
	"errors"
	"reflect"
	"slices"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
)

// Distribute readies the folders of a run's shards, and lists the shards that have work left.
// More values of a list move problems between shards, so each is given its solves from the
// whole run's folder and from every other shard's. Any refusal comes before anything is written.
func Distribute(whole Plan, count int, dirOf func(index int) string) (pending []int, warnings []string, err error) {
	plans := []Plan{whole}
	for i := range count {
		plans = append(plans, Plan{Dir: dirOf(i), Request: whole.Request, Shard: settings.Shard{Index: i, Count: count}, Redo: whole.Redo})
	}
	runs := make([]*Run, len(plans))
	for i, plan := range plans {
		if runs[i], err = plan.read(); err != nil {
			return nil, nil, err
		}
	}
	var stored []record.Record
	for _, run := range runs {
		stored = append(stored, run.Records...)
	}
	d := distribution{asked: runs[0].Work().Asked(oneForEachSolve(stored))}
	if err = d.gather(runs); err != nil || d.pool.Left() > 0 { // then no row of an older revision may stay
		d.isComputing = true
		if err = d.gather(runs); err != nil {
			return nil, nil, err
		}
	}
	for i, plan := range plans {
		if warnings == nil { // the other folders would say the same
			warnings = runs[i].Warnings
		}
		finished, err := d.update(plan, runs[i])
		if err != nil {
			return nil, nil, err
		}
		if !finished && i > 0 {
			pending = append(pending, plan.Shard.Index)
		}
	}
	return pending, append(warnings, d.pool.Warnings...), nil
}

// distribution is what the folders of a run and of its shards have between them.
type distribution struct {
	asked       []record.Record // the stored solves that the request asks for, stale or not
	isComputing bool
	pool        *Run // the records that stay
}

// review sets aside the rows of one folder that the shards will compute again.
func (d *distribution) review(run *Run) error {
	run.setAsideStale(d.asked)
	return run.setAsideChanged(d.isComputing)
}

func (d *distribution) gather(runs []*Run) error {
	d.pool = &Run{Dir: runs[0].Dir}
	d.pool.setRequests(settings.Union{runs[0].Request()})
	for _, run := range runs {
		if err := d.review(run); err != nil {
			return err
		}
	}
	return d.pool.absorb(runs)
}

// update brings one folder up to date with the pool, and reports whether it is then finished. The
// folder of the whole run only loses its replaced rows, which the merge would otherwise find there.
func (d *distribution) update(plan Plan, run *Run) (finished bool, err error) {
	gift := &Run{Dir: d.pool.Dir, Manifest: d.pool.Manifest}
	gift.Provenance = map[settings.Method]Provenance{}
	isShard := plan.Shard.Count > 0
	if isShard {
		gift.Records = d.lacking(run)
	}
	for _, row := range gift.Records {
		gift.Provenance[row.Method] = d.pool.Provenance[row.Method]
	}
	needsNoFolder := run.stored == nil && (!isShard || run.Left() > 0)
	if len(gift.Records) == 0 && (needsNoFolder || run.isStored(isShard)) {
		return run.Left() == 0, nil
	}
	store, err := add(plan, func(plan Plan) (*Run, error) {
		run, err := plan.read()
		if err == nil {
			err = d.review(run)
		}
		if err == nil {
			err = run.absorb([]*Run{gift})
		}
		return run, err
	})
	if errors.Is(err, errBusy) && isShard {
		return false, nil // it is being computed
	} else if err != nil {
		return false, err
	}
	defer store.Close()
	return store.Left() == 0, nil
}

// lacking returns the records of the pool that a shard asks for and does not have.
func (d *distribution) lacking(shard *Run) []record.Record {
	return slices.DeleteFunc(shard.Work().Asked(d.pool.Records), func(row record.Record) bool {
		_, found := record.Find(shard.Records, row.Key)
		return found
	})
}

// isStored reports whether the folder already has the run's rows and provenance, and if
// withRequest also its latest request.
func (r *Run) isStored(withRequest bool) bool {
	return r.stored != nil && len(r.replaced) == 0 && reflect.DeepEqual(r.stored.Provenance, r.Provenance) &&
		(!withRequest || len(r.stored.Request().Differences(r.Request())) == 0)
}
