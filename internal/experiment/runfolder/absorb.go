package runfolder

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/usage"
)

// absorb adds the records of parts to r's. It drops no solve: if two of them computed a method with
// different code, it refuses.
func (r *Run) absorb(parts []*Run) error {
	own := *r
	sources := append([]*Run{&own}, parts...)
	var rows []sourced
	r.Version, r.Kernel, r.Provenance = "", "", map[settings.Method]Provenance{}
	for i, source := range sources {
		for _, name := range slices.Sorted(maps.Keys(source.Provenance)) {
			theirs := source.Provenance[name]
			ours, isKnown := r.Provenance[name]
			if isKnown && len(ours.conflicts(theirs)) > 0 {
				return versionConflict(name, source, sources[:i])
			} else if isKnown {
				theirs = ours.joined(theirs)
			}
			r.Provenance[name] = theirs
		}
		if len(source.Records) > 0 {
			r.credit(source.Manifest)
		}
		for i := range source.Records {
			rows = append(rows, sourced{&source.Records[i], source})
		}
	}
	r.listPrecisions()
	return r.keepOneForEachSolve(rows)
}

// versionConflict names the first of the earlier runs whose version of a method differs from run's.
func versionConflict(name settings.Method, run *Run, earlier []*Run) error {
	for _, other := range earlier {
		if theirs, ok := other.Provenance[name]; ok && len(theirs.conflicts(run.Provenance[name])) > 0 {
			return usage.Errorf("%s and %s have different versions of %s: the first has %s\n"+
				"Nothing was changed; repeat the older folder's command with %s %[3]s, or draw both with 'grouprecover report'",
				other.Dir, run.Dir, name, describeDifferences(theirs.conflicts(run.Provenance[name])), OptionRedo)
		}
	}
	return usage.Errorf("%s has another version of %s than the other folders", run.Dir, name)
}

// sourced is a record and the folder that holds it.
type sourced struct {
	*record.Record
	run *Run
}

// compareSourced puts first, among the results of one solve, the one that is kept. The rule
// depends neither on the order of the folders nor on which result is better.
func compareSourced(a, b sourced) int {
	if order := cmp.Or(settings.CompareKeys(&a.Key, &b.Key), timedFirst(a.Record, b.Record)); order != 0 {
		return order
	}
	return cmp.Or(cmp.Compare(b.run.Format, a.run.Format), cmp.Compare(a.run.Kernel, b.run.Kernel),
		cmp.Compare(a.run.Precision, b.run.Precision), cmp.Compare(a.run.Version, b.run.Version),
		cmp.Compare(traceTag(trialsLayout, a.Record), traceTag(trialsLayout, b.Record)), cmp.Compare(a.run.Dir, b.run.Dir))
}

// keepOneForEachSolve sets r's records from rows, whose repeats must agree unless they may differ.
func (r *Run) keepOneForEachSolve(rows []sourced) error {
	slices.SortFunc(rows, compareSourced)
	var (
		kept      sourced
		differing = map[settings.Key]bool{}
		widest    float64
	)
	r.Records = make([]record.Record, 0, len(rows))
	for _, row := range rows {
		switch {
		case kept.Record == nil || row.Key != kept.Key:
			kept = row
			r.Records = append(r.Records, *row.Record)
		case agree(kept.Record, row.Record):
		case mayDiffer(kept, row):
			differing[row.Key] = true
			if kept.RelError != row.RelError {
				widest = max(widest, math.Abs(kept.RelError-row.RelError))
			}
		default:
			return usage.Errorf("%w\nThey are in %s and %s, both from the kernel %s; leave one out",
				conflict(r.Settings, kept.Record, row.Record), kept.run.Dir, row.run.Dir, row.run.Kernel)
		}
	}
	if len(differing) > 0 {
		r.warn("%d solves were computed twice, by different kernels or builds or by your own solver, and their errors differ by up to %.2g; "+
			"of each, one row is kept by a rule that ignores which is better", len(differing), widest)
	}
	return nil
}

// mayDiffer reports whether two results of one solve can both be right. A folder does not say
// which of its kernels computed a row, and the user's solver may be random or run out of time.
// The user's problem may round differently on another machine.
func mayDiffer(a, b sourced) bool {
	both := a.run.Manifest
	both.credit(b.run.Manifest)
	provenance := a.run.Provenance[a.Method].joined(b.run.Provenance[a.Method])
	return provenance.Owner != "" || !both.Settings.Problem.IsZero() || strings.Contains(both.Kernel+both.Version+provenance.Precision, nameSeparator) || a.run.Format != b.run.Format
}

func agree(a, b *record.Record) bool {
	return a.RelError == b.RelError && a.Iterations == b.Iterations && a.Failed == b.Failed && slices.Equal(a.Trace, b.Trace)
}

func conflict(request settings.Request, a, b *record.Record) error {
	return fmt.Errorf("conflicting rows for %s: rel_error %v and %v", request.Describe(a.Key), a.RelError, b.RelError)
}

// dropRepeats sorts the rows of one folder and keeps one of each. Repeats must agree.
func dropRepeats(hull settings.Request, rows []record.Record) ([]record.Record, error) {
	record.Sort(rows)
	for i := 1; i < len(rows); i++ {
		if a, b := &rows[i-1], &rows[i]; a.Key == b.Key && !agree(a, b) {
			return nil, conflict(hull, a, b)
		}
	}
	return slices.CompactFunc(rows, func(a, b record.Record) bool { return a.Key == b.Key }), nil
}
