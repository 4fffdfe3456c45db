package runfolder

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/atomicfile"
	"grouprecover/internal/usage"
)

// A row leaves a folder for one of two reasons: its method has changed, or the command computes
// that very solve again. Either way it is first written to trials-replaced.csv.

// currentProvenance returns what the latest request would compute a method with, and whether the
// request says so. It does for its own methods, and for any that use one of its solvers or shapes.
func (r *Run) currentProvenance(name settings.Method) (Provenance, bool) {
	request := r.Request()
	current := provenanceIn(request, name)
	if sources := request.Lookup(name).Sources; sources != nil {
		current.Loaded = map[string]string{}
		for file := range r.Provenance[name].Loaded {
			current.Loaded[file] = sources.Hash(file)
		}
	}
	return current, slices.Contains(request.Methods, name) || current.Owner != "" || current.Formula != ""
}

// Outdated lists the methods whose rows come from another revision than this program's.
func (r *Run) Outdated() []settings.Method {
	return slices.DeleteFunc(slices.Clone(r.Settings.Methods), func(name settings.Method) bool {
		return !r.hasRowsOf(name) || r.Provenance[name].Revision == provenanceIn(r.Settings, name).Revision
	})
}

func (r *Run) hasRowsOf(name settings.Method) bool {
	return slices.ContainsFunc(r.Records, func(row record.Record) bool { return row.Method == name })
}

// setAsideChanged sets aside the rows of each method that the latest request would compute with
// other code. A new revision of this program's own code counts only if isComputing, so that a
// finished run opens as it is.
func (r *Run) setAsideChanged(isComputing bool) error {
	for _, name := range slices.Sorted(maps.Keys(r.Provenance)) {
		stored := r.Provenance[name]
		current, isDefined := r.currentProvenance(name)
		conflicts := slices.DeleteFunc(stored.conflicts(current), func(d settings.Difference) bool { return d.Option == differentRevision && !isComputing })
		isMisread := slices.ContainsFunc(r.Requests, func(earlier settings.Request) bool { return !r.Request().Understands(earlier, name) })
		switch {
		case !isDefined || len(conflicts) == 0 && !isMisread:
			continue
		case isComputing && stored.isNewerThan(current):
			return usage.Errorf("%s holds revision %s of %s, newer than this program's %s; use a newer grouprecover", r.Dir, stored.Revision, name, current.Revision)
		case !isMisread && len(conflicts) == 1 && conflicts[0].Option == settings.OptionSolverTimeout && isLonger(current.Timeout, stored.Timeout):
			r.setAside("failed under a shorter "+settings.OptionSolverTimeout.String(), func(row *record.Record) bool { return row.Method == name && row.Failed })
			stored.Timeout = current.Timeout
			r.Provenance[name] = stored
			continue
		}
		reason := "had a parameter that is now gone, or is read otherwise"
		if len(conflicts) > 0 {
			reason = "come from another version of their method (" + describeDifferences(conflicts) + ")"
		}
		r.setAside(reason, func(row *record.Record) bool { return row.Method == name })
		r.forget(name)
	}
	return nil
}

// isLonger compares two timeouts, of which 0 is none.
func isLonger(timeout, other float64) bool { return other != 0 && (timeout == 0 || timeout > other) }

// forget takes a method that has no rows left out of the earlier requests, which asked for another
// version of it.
func (r *Run) forget(name settings.Method) {
	var requests settings.Union
	for _, earlier := range r.Requests[:len(r.Requests)-1] {
		if earlier = earlier.Without(name); len(earlier.Methods) > 0 {
			requests = append(requests, earlier)
		}
	}
	delete(r.Provenance, name)
	r.setRequests(append(requests, r.Request()))
}

// markStale notes the stored solves that do not answer the latest request: those of the methods to
// redo, and under --timing those that were not timed.
func (r *Run) markStale(redo []settings.Method) {
	r.stale = map[settings.Key]string{}
	for _, row := range r.Records {
		if slices.Contains(redo, row.Method) {
			r.stale[row.Key] = "are named by " + OptionRedo.String()
		} else if row.Seconds == 0 && r.Request().Timing {
			r.stale[row.Key] = "were not timed"
		}
	}
}

// setAsideStale sets aside the stale ones among the solves that are asked for, and reports whether
// there were any.
func (r *Run) setAsideStale(asked []record.Record) bool {
	reasons := map[string]map[settings.Key]bool{}
	for _, row := range asked {
		if reason, isStale := r.stale[row.Key]; isStale {
			if reasons[reason] == nil {
				reasons[reason] = map[settings.Key]bool{}
			}
			reasons[reason][row.Key] = true
			delete(r.stale, row.Key)
		}
	}
	for _, reason := range slices.Sorted(maps.Keys(reasons)) {
		r.setAside(reason, func(row *record.Record) bool { return reasons[reason][row.Key] })
	}
	return len(reasons) > 0
}

// replacedRow is a row that was set aside, and the revision or hash of the code that computed it.
type replacedRow struct {
	record.Record
	revision string
}

// setAside takes rows out of the run, so that they count as missing.
func (r *Run) setAside(reason string, leaves func(*record.Record) bool) {
	var methods []settings.Method
	kept := make([]record.Record, 0, len(r.Records))
	for i := range r.Records {
		row := &r.Records[i]
		if !leaves(row) {
			kept = append(kept, *row)
			continue
		}
		if !slices.Contains(methods, row.Method) {
			methods = append(methods, row.Method)
		}
		r.replaced = append(r.replaced, replacedRow{*row, cmp.Or(r.Provenance[row.Method].SHA256, r.Provenance[row.Method].Revision)})
	}
	if len(methods) > 0 {
		r.warn("%d rows of %s in %s %s, so they move to %s; those that this command asks for are computed again",
			len(r.Records)-len(kept), strings.Join(settings.Names(methods), ", "), r.Dir, reason, replacedFile)
	}
	r.Records = kept
}

func (r *Run) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// migrate brings the folder to where the run's manifest can be written over it: the rows that
// were set aside are in their own file, and the others have today's columns. Until that is done the
// stored manifest stays, so that a crash cannot give a row a provenance or a setting that is not its own.
func (r *Run) migrate() error {
	before := cmp.Or(r.stored, r)
	if len(r.replaced) > 0 {
		if err := before.appendReplaced(r.replaced); err != nil {
			return err
		}
	}
	if r.stored != nil && (len(r.replaced) > 0 || len(before.columns) < len(before.trialsLayout())) {
		left := map[settings.Key]bool{}
		for _, row := range r.replaced {
			left[row.Key] = true
		}
		before.Records = slices.DeleteFunc(slices.Clone(before.Records), func(row record.Record) bool { return left[row.Key] })
		if err := before.Save(r.Dir); err != nil {
			return err
		}
	}
	r.stored, r.replaced = nil, nil
	return nil
}

// appendReplaced adds the rows that trials-replaced.csv does not have yet; after a crash it may have
// some. The rows of a file with fewer columns get an empty cell in each new one.
func (r *Run) appendReplaced(rows []replacedRow) error {
	path, columns, copiesOf := filepath.Join(r.Dir, replacedFile), r.trialsLayout(), copiesIn(r.Requests)
	earlier, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	all, has := []byte("revision,"+columns.header()), map[string]bool{}
	add := func(line []byte) {
		if !has[string(line)] {
			all, has[string(line)] = append(all, line...), true
		}
	}
	_, earlier, _ = bytes.Cut(earlier, []byte("\n"))
	for line := range bytes.Lines(earlier) {
		line = bytes.TrimRight(line, "\r\n")
		add(fmt.Appendf(nil, "%s%s\n", line, strings.Repeat(",", max(0, len(columns)-bytes.Count(line, []byte(","))))))
	}
	for _, row := range rows {
		for _, one := range copiesOf(row.Record) {
			add(columns.appendRow([]byte(row.revision+","), &one))
		}
	}
	return atomicfile.WriteBytes(path, all)
}
