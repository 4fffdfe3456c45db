package runfolder

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/usage"
)

// Merge joins the runs or shards in dirs, and what out already holds, into one run in out.
// Before it writes anything it refuses folders whose settings or rows conflict. It also
// refuses folders whose latest request is unfinished, unless partial is set; gaps then says what
// is missing. The caller closes the store.
func Merge(dirs []string, out string, partial bool) (store *Store, gaps string, err error) {
	parts, err := loadParts(dirs)
	if err != nil {
		return nil, "", err
	}
	var requests settings.Union
	for _, part := range parts {
		requests = append(requests, part.Requests...)
	}
	store, err = add(Plan{Dir: out}, func(Plan) (*Run, error) {
		merged, err := mergedIn(out, requests, parts)
		if err != nil {
			return nil, err
		}
		if gaps = describeGaps(merged, parts); gaps != "" && !partial {
			return nil, usage.Errorf("%s\nFinish them and merge again, or keep what there is with %s and finish that folder", gaps, OptionPartial)
		}
		return merged, nil
	})
	if err == nil {
		store.gatherFiles(parts)
	}
	return store, gaps, err
}

// mergedIn returns the run that out would hold with the parts and their requests.
func mergedIn(out string, requests settings.Union, parts []*Run) (*Run, error) {
	merged := &Run{Dir: out, Manifest: newManifest(requests.Hull(), settings.Shard{})}
	stored, err := loadIfUsed(out)
	if stored != nil {
		err = stored.admit(merged.Manifest, false)
		merged = stored.with(requests...)
	} else {
		merged.setRequests(requests)
	}
	if err == nil {
		err = merged.absorb(parts)
	}
	if err != nil {
		return nil, err
	}
	merged.dropCoveredRequests()
	return merged, nil
}

// gatherFiles takes the copies of the user's files from the parts. The results do not need them.
func (r *Run) gatherFiles(parts []*Run) {
	for _, file := range r.Settings.Files() {
		if !matches(copyPath(r.Dir, file), file) && !slices.ContainsFunc(parts, func(part *Run) bool { return keep(r.Dir, file, copyPath(part.Dir, file)) == nil }) {
			r.warn("no shard has its copy of %s, so %s has none", file.Base(), r.Dir)
		}
	}
}

// add stores the run that read returns in the plan's folder. The caller closes the store.
func add(plan Plan, read func(Plan) (*Run, error)) (*Store, error) {
	store, err := open(plan, read)
	if err != nil {
		return nil, err
	}
	removeLeftovers(plan.Dir)
	if err := store.Finish(); err != nil {
		store.Close()
		return nil, err
	}
	return store, nil
}

// loadParts reads folders that can be joined, in the order of their shards.
func loadParts(dirs []string) ([]*Run, error) {
	parts := make([]*Run, len(dirs))
	firstWith := map[string]*Run{} // by the name of a signal's file, or of one that the user's function loaded
	for i, dir := range dirs {
		part, err := Load(dir)
		if err != nil {
			return nil, err
		}
		parts[i] = part
		others := []*Run{parts[0]}
		names := slices.Sorted(maps.Keys(part.Settings.ProblemLoaded))
		for _, file := range part.Settings.SignalFiles {
			names = append(names, file.Name)
		}
		for _, name := range names {
			if firstWith[name] = cmp.Or(firstWith[name], part); !slices.Contains(others, firstWith[name]) {
				others = append(others, firstWith[name])
			}
		}
		for _, other := range others {
			found := slices.DeleteFunc(part.Settings.Differences(other.Settings), func(d settings.Difference) bool { return d.Grows })
			if len(found) > 0 {
				return nil, usage.Errorf("%s and %s are not shards of one run: the first has %s\nOnly their lists and their trials may differ; 'grouprecover report' draws any runs together",
					dir, other.Dir, describeDifferences(found))
			}
		}
	}
	slices.SortStableFunc(parts, func(a, b *Run) int { return a.Shard.Index - b.Shard.Index })
	return parts, nil
}

// describeGaps says what the first of the parts' latest requests still needs, if any does.
func describeGaps(merged *Run, parts []*Run) (gaps string) {
	for len(parts) > 0 && gaps == "" {
		request := parts[0].Request()
		var same, others []*Run
		for _, part := range parts {
			if len(part.Request().Differences(request)) == 0 {
				same = append(same, part)
			} else {
				others = append(others, part)
			}
		}
		gaps = gapsOf(request, merged.Records, same)
		parts = others
	}
	return gaps
}

// gapsOf names the shards of one request that the records leave unfinished.
func gapsOf(request settings.Request, records []record.Record, parts []*Run) (gaps string) {
	work := record.WorkOf(request, settings.Shard{})
	missing := work.Missing(records)
	if missing == 0 {
		return ""
	}
	gaps = fmt.Sprintf("the run lacks %d solves", missing)
	if !work.Size().IsExact {
		gaps = fmt.Sprintf("the search lacks at least %d solves", missing)
	}
	lacks := func(shard settings.Shard) bool { return record.WorkOf(request, shard).Missing(records) > 0 }
	count := 0
	given := map[settings.Shard]bool{}
	for _, part := range parts {
		count, given[part.Shard] = max(count, part.Shard.Count), true
	}
	if count == 0 {
		gaps += " of " + parts[0].Dir
	}
	var absent, unfinished []int
	for index := range count {
		switch shard := (settings.Shard{Index: index, Count: count}); {
		case !lacks(shard):
		case given[shard]:
			unfinished = append(unfinished, index)
		default:
			absent = append(absent, index)
		}
	}
	if len(absent) > 0 {
		gaps += fmt.Sprintf("; missing shards: %s of %d", settings.FormatCounts(absent), count)
	}
	if len(unfinished) > 0 {
		gaps += fmt.Sprintf("; unfinished shards: %s of %d", settings.FormatCounts(unfinished), count)
	}
	return gaps
}
