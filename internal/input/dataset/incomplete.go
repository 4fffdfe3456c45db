package dataset

import (
	"cmp"
	"slices"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
	"grouprecover/internal/usage"
)

// keepCompleteRows returns the indices of the rows that have every value in every frame. Any other row is
// an error, unless DropIncomplete is set: then it is removed from the frames.
func (l *loader) keepCompleteRows(frames []*frame) ([]int, error) {
	rows := frames[0].rows
	var badValue error
	for _, f := range frames {
		badValue = cmp.Or(badValue, f.badValue)
	}
	if badValue == nil {
		return linalg.Indices(rows), nil
	}
	if !l.DropIncomplete {
		return nil, usage.Messagef("%w", badValue).Advise("mend it, or drop such rows with %v", DropIncompleteOption)
	}
	incomplete := make([]bool, rows)
	for _, f := range frames {
		for i := range notFinite(f.numeric) {
			incomplete[i] = true
		}
		for _, list := range f.labelColumns {
			for i, text := range list.texts {
				incomplete[i] = incomplete[i] || list.isMissing(text)
			}
		}
	}
	kept := slices.DeleteFunc(linalg.Indices(rows), func(i int) bool { return incomplete[i] })
	if len(kept) == 0 {
		return nil, usage.Messagef("%w", badValue).Advise("no row is complete, so mend the file or %v a column", IgnoreOption)
	}
	l.note("dropped %s of %d; the first flaw is in %v", grid.Count(rows-len(kept), "incomplete row"), rows, badValue)
	for _, f := range frames {
		f.selectRows(kept)
	}
	return kept, nil
}
