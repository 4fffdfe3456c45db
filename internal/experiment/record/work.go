package record

import (
	"iter"
	"slices"

	"grouprecover/internal/experiment/settings"
)

// Work is the solves that one request asks for within a shard. There are two kinds: a grid knows
// them in advance, and a search learns them round by round. All records must be sorted.
type Work interface {
	// Pending yields each problem that has solves which the records lack, with those solves. A
	// search knows only those of its next round.
	Pending(records []Record) iter.Seq2[settings.Problem, []settings.Key]
	// Missing counts the solves that Pending yields.
	Missing(records []Record) int
	// Asked returns those of the records that the request asks for.
	Asked(records []Record) []Record
	Size() Size
}

// Size is how much a Work has to solve.
type Size struct {
	Problems, Solves int
	IsExact          bool // otherwise those two allow a search Trials for each series
	// Shares is the most shards among which the work can be dealt, and Share is what each then gets.
	Shares int
	Share  string
}

// WorkOf returns the work of a request in a shard.
func WorkOf(request settings.Request, shard settings.Shard) Work {
	if _, isSearch := request.Search(); isSearch {
		return search{request, shard}
	}
	return grid{request, shard}
}

// grid is the work of solving every problem with every variant.
type grid struct {
	request settings.Request
	shard   settings.Shard
}

func (g grid) Pending(records []Record) iter.Seq2[settings.Problem, []settings.Key] {
	return func(yield func(settings.Problem, []settings.Key) bool) {
		variants := g.request.Variants()
		for problem := range g.request.Problems(g.shard) {
			var keys []settings.Key
			for _, variant := range variants {
				key := settings.Key{Problem: problem, Variant: variant}
				if _, found := Find(records, key); !found {
					keys = append(keys, key)
				}
			}
			if len(keys) > 0 && !yield(problem, keys) {
				return
			}
		}
	}
}

func (g grid) Missing(records []Record) int {
	missing, asks := g.Size().Solves, g.asks()
	for i := range records {
		if asks(&records[i].Key) {
			missing--
		}
	}
	return missing
}

func (g grid) Asked(records []Record) []Record {
	asks := g.asks()
	return slices.DeleteFunc(slices.Clone(records), func(row Record) bool { return !asks(&row.Key) })
}

func (g grid) asks() func(*settings.Key) bool {
	excluding, inShard := g.request.Excluding(), g.request.InShard(g.shard)
	return func(key *settings.Key) bool { return excluding(key) == "" && inShard(&key.Problem) }
}

func (g grid) Size() Size {
	problems := g.request.ProblemCount(g.shard)
	return Size{problems, problems * int(g.request.VariantCount()), true, problems, "a problem to solve"}
}
