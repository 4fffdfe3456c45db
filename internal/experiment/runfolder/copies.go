package runfolder

import (
	"cmp"
	"slices"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/usage"
)

// A run has one record for each solve. Its files have a row of every method at each --lambda, as
// scripts expect, so a method that takes no λ has copies of its row there. Only this file knows that.

// copiesIn returns a function that gives the rows of a record in the files of a union.
func copiesIn(requests settings.Union) func(record.Record) []record.Record {
	lambdas := requests.Hull().Lambda
	excluding := make([]func(*settings.Key) usage.Option, len(requests))
	for i, request := range requests {
		excluding[i] = request.Excluding()
	}
	return func(row record.Record) []record.Record {
		var asked []float64
		for i := 0; row.Lambda == 0 && len(lambdas) > 1 && i < len(requests); i++ {
			if excluding[i](&row.Key) == "" {
				asked = append(asked, requests[i].Lambda...)
			}
		}
		if asked == nil {
			return copiesAt(row, lambdas[:min(1, len(lambdas))])
		}
		slices.Sort(asked)
		return copiesAt(row, slices.Compact(asked))
	}
}

// copiesAt returns a record at each λ, or as it is if it has its own.
func copiesAt(row record.Record, lambdas []float64) []record.Record {
	if row.Lambda != 0 || len(lambdas) == 0 {
		return []record.Record{row}
	}
	copies := make([]record.Record, len(lambdas))
	for i := range copies {
		row.Lambda = lambdas[i]
		copies[i] = row
	}
	return copies
}

// rows returns those of the run's files, in order.
func (r *Run) rows() []record.Record {
	rows, copiesOf := make([]record.Record, 0, len(r.Records)), copiesIn(r.Requests)
	for _, row := range r.Records {
		rows = append(rows, copiesOf(row)...)
	}
	record.Sort(rows)
	return rows
}

// solveOf returns a function that gives the key of the solve that a row is a copy of.
func solveOf(hull settings.Request) func(settings.Key) settings.Key {
	takesLambda := map[settings.Method]bool{}
	for _, name := range hull.Methods {
		takesLambda[name] = hull.Lookup(name).Takes(settings.DimLambda.Name)
	}
	return func(key settings.Key) settings.Key {
		if !takesLambda[key.Method] {
			key.Lambda = 0
		}
		return key
	}
}

// withoutCopies turns sorted rows into sorted records. Of several copies it keeps a timed one, and
// otherwise that of the least λ.
func withoutCopies(hull settings.Request, rows []record.Record) []record.Record {
	solve := solveOf(hull)
	for i := range rows {
		rows[i].Key = solve(rows[i].Key)
	}
	return oneForEachSolve(rows)
}

// oneForEachSolve sorts records, and keeps of each solve the first that was timed, or else the first.
func oneForEachSolve(records []record.Record) []record.Record {
	order := make([]*record.Record, len(records))
	for i := range records {
		order[i] = &records[i]
	}
	slices.SortStableFunc(order, func(a, b *record.Record) int { return cmp.Or(settings.CompareKeys(&a.Key, &b.Key), timedFirst(a, b)) })
	kept := make([]record.Record, 0, len(records))
	for i, row := range order {
		if i == 0 || row.Key != order[i-1].Key {
			kept = append(kept, *row)
		}
	}
	return kept
}

func timedFirst(a, b *record.Record) int {
	switch {
	case a.Seconds > 0 && b.Seconds == 0:
		return -1
	case a.Seconds == 0 && b.Seconds > 0:
		return 1
	}
	return 0
}
