package runfolder

import (
	"slices"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
)

// Request returns the latest request, which in a Store is the plan's.
func (m Manifest) Request() settings.Request { return m.Requests.Latest() }

func (m *Manifest) setRequests(requests settings.Union) {
	m.Requests, m.Settings = slices.Clone(requests), requests.Hull()
	m.Requests[len(requests)-1].ProblemLoaded = m.Settings.ProblemLoaded // which must outlast a request that is dropped
}

// Work returns that of the latest request, within the run's shard.
func (m Manifest) Work() record.Work { return record.WorkOf(m.Request(), m.Shard) }

// Left counts the solves that the latest request lacks.
func (r *Run) Left() int { return r.Work().Missing(r.Records) }

// Missing counts the solves that any request lacks.
func (r *Run) Missing() int {
	if len(r.Requests) == 1 {
		return r.Left()
	}
	missing := map[settings.Key]bool{}
	for _, request := range r.Requests {
		for _, keys := range record.WorkOf(request, r.Shard).Pending(r.Records) {
			for _, key := range keys {
				missing[key] = true
			}
		}
	}
	return len(missing)
}

// dropCoveredRequests forgets each earlier request whose stored rows are all asked for by later
// ones. So a mistyped count of trials can be lowered.
func (r *Run) dropCoveredRequests() {
	if len(r.Requests) == 1 {
		return
	}
	var kept settings.Union
	covered := map[settings.Key]bool{} // rows as the files have them
	for _, request := range slices.Backward(r.Requests) {
		excluding := request.Excluding()
		isUncovered := func(row record.Record) bool {
			return excluding(&row.Key) == "" && slices.ContainsFunc(copiesAt(row, request.Lambda), func(one record.Record) bool { return !covered[one.Key] })
		}
		isSame := func(later settings.Request) bool { return len(request.Differences(later)) == 0 }
		if kept != nil && (isSame(kept[len(kept)-1]) || !slices.ContainsFunc(r.Records, isUncovered) || slices.ContainsFunc(kept, isSame)) {
			continue
		}
		kept = append(kept, request)
		for _, row := range record.WorkOf(request, r.Shard).Asked(r.Records) {
			for _, one := range copiesAt(row, request.Lambda) {
				covered[one.Key] = true
			}
		}
	}
	slices.Reverse(kept)
	r.setRequests(kept)
}

// Asked returns the part of the run that its latest request asked for.
func (r *Run) Asked() *Run { return r.part(settings.Union{r.Request()}) }

// Shown returns the part of the run that one report can show. Searches and grids cannot share one,
// so it has the requests of the latest one's kind.
func (r *Run) Shown() *Run {
	if _, hasSearch := r.Settings.Search(); !hasSearch {
		return r
	}
	return r.part(slices.DeleteFunc(slices.Clone(r.Requests), func(request settings.Request) bool { return !request.SearchesAlike(r.Request()) }))
}

// part returns the run with only some of its requests, and the records that they ask for.
func (r *Run) part(requests settings.Union) *Run {
	part := *r
	part.setRequests(requests)
	part.Records = nil
	for _, request := range requests {
		part.Records = append(part.Records, record.WorkOf(request, r.Shard).Asked(r.Records)...)
	}
	if len(requests) > 1 {
		part.Records = oneForEachSolve(part.Records)
	}
	return &part
}

// Searches returns the state of each series that the run locates, judged by the given test. A series
// that several requests search has the latest's result.
func (r *Run) Searches(criterion settings.Criterion, threshold float64) (searches []record.Search) {
	seen := map[settings.Key]bool{}
	for _, request := range slices.Backward(r.Requests) {
		request.Criterion, request.Threshold = criterion, threshold
		for _, search := range record.Searches(request, r.Shard, r.Records) {
			if !seen[search.Key] {
				seen[search.Key], searches = true, append(searches, search)
			}
		}
	}
	// Methods keep the user's order.
	slices.SortStableFunc(searches, func(a, b record.Search) int { return a.Compare(b.Point) })
	return searches
}
