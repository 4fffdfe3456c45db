package record

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"

	"grouprecover/internal/experiment/locate"
	"grouprecover/internal/experiment/settings"
)

// Search is the state of the search for one series' 50% point.
type Search struct {
	settings.Series
	locate.Result
	Records []Record // those that it has used
}

// Searches replays each search of a shard on the sorted records. Any that a search would not have
// asked for play no part, so its result does not depend on what else a folder holds. A grid has none.
func Searches(request settings.Request, shard settings.Shard, sorted []Record) (searches []Search) {
	along, isSearch := request.Search()
	if !isSearch {
		return nil
	}
	for _, series := range request.Series(shard) {
		rule := locate.Search{From: series.Least, To: series.Greatest, Width: request.Locate, Trials: request.Trials}
		if along.Success > 0 {
			rule.From, rule.To = rule.To, rule.From
		}
		for {
			s, successes := Search{Series: series}, 0
			s.Result = rule.Run(func(solve locate.Solve) (success, known bool) {
				i, found := Find(sorted, keyOf(series, along, solve))
				if found {
					s.Records, success = append(s.Records, sorted[i]), sorted[i].Succeeds(request.Criterion, request.Threshold)
				}
				if success {
					successes++
				}
				return success, found
			})
			// A width near that of the range is met before any crossing is seen. The search then goes
			// on as a narrower one would, until it finds the crossing or that there is none.
			if s.Status != locate.Located || successes > 0 && successes < len(s.Records) && !math.IsInf(s.Value, 0) {
				searches = append(searches, s)
				break
			}
			rule.Width /= 2
		}
	}
	return searches
}

func keyOf(series settings.Series, along settings.Dimension, solve locate.Solve) settings.Key {
	series.Trial = solve.Trial
	return along.With(series.Key, strconv.Itoa(solve.Level))
}

// search is the work of locating the 50% point of every series.
type search struct {
	request settings.Request
	shard   settings.Shard
}

func (s search) Pending(records []Record) iter.Seq2[settings.Problem, []settings.Key] {
	along, _ := s.request.Search()
	byProblem := map[settings.Problem][]settings.Key{}
	for _, state := range Searches(s.request, s.shard, records) {
		for _, solve := range state.Next {
			key := keyOf(state.Series, along, solve)
			byProblem[key.Problem] = append(byProblem[key.Problem], key)
		}
	}
	problems := slices.SortedFunc(maps.Keys(byProblem), func(a, b settings.Problem) int { return cmp.Or(a.Trial-b.Trial, a.Compare(b.Point)) })
	return func(yield func(settings.Problem, []settings.Key) bool) {
		for _, problem := range problems {
			if !yield(problem, byProblem[problem]) {
				return
			}
		}
	}
}

func (s search) Missing(records []Record) (missing int) {
	for _, state := range Searches(s.request, s.shard, records) {
		missing += len(state.Next)
	}
	return missing
}

func (s search) Asked(records []Record) (asked []Record) {
	for _, state := range Searches(s.request, s.shard, records) {
		asked = append(asked, state.Records...)
	}
	Sort(asked)
	return asked
}

func (s search) Size() Size {
	series := len(s.request.Series(s.shard))
	return Size{series * s.request.Trials, series * s.request.Trials, false, series, "a 50% point to locate"}
}
