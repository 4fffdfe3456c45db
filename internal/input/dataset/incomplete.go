package dataset

import (
	"cmp"
	"slices"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
	"grouprecover/internal/usage"
)

// complete keeps the rows that have every value in every frame, and returns their places. Any
// other row is an error, unless the user asked to drop such rows.
func (l *loader) complete(frames []*frame) ([]int, error) {
	rows := frames[0].rows
	var flaw error
	for _, f := range frames {
		flaw = cmp.Or(flaw, f.flaw)
	}
	if flaw == nil {
		return linalg.Indices(rows), nil
	}
	if !l.DropIncomplete {
		return nil, usage.Messagef("%w", flaw).Advise("mend it, or drop such rows with %v", DropIncompleteOption)
	}
	flawed := make([]bool, rows)
	for _, f := range frames {
		for i := range notFinite(f.values) {
			flawed[i] = true
		}
		for _, list := range f.words {
			for i, text := range list.texts {
				flawed[i] = flawed[i] || list.isMissing(text)
			}
		}
	}
	kept := slices.DeleteFunc(linalg.Indices(rows), func(i int) bool { return flawed[i] })
	if len(kept) == 0 {
		return nil, usage.Messagef("%w", flaw).Advise("no row is complete, so mend the file or %v a column", IgnoreOption)
	}
	l.note("dropped %s of %d; the first flaw is in %v", grid.Count(rows-len(kept), "incomplete row"), rows, flaw)
	for _, f := range frames {
		f.take(kept)
	}
	return kept, nil
}
