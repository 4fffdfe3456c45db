package dataset

import (
	"cmp"
	"slices"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
	"grouprecover/internal/usage"
)

// keepCompleteRows refuses a row that lacks a value in one of the required frames, unless DropIncomplete
// is set: then it removes that row from all of p's frames.
func (l *loader) keepCompleteRows(p *rawProblem, required []*frame) error {
	rows := p.matrix.rows
	var badValue error
	for _, f := range required {
		badValue = cmp.Or(badValue, f.badValue)
	}
	if p.kept = linalg.Indices(rows); badValue == nil {
		return nil
	}
	if !l.DropIncomplete {
		return usage.Messagef("%w", badValue).Advise("mend it, or drop such rows with %v", DropIncompleteOption)
	}
	incomplete := make([]bool, rows)
	for _, f := range required {
		for i := range notFinite(f.numeric) {
			incomplete[i] = true
		}
		for _, list := range f.labelColumns {
			for i, text := range list.texts {
				incomplete[i] = incomplete[i] || list.isMissing(text)
			}
		}
	}
	p.kept = slices.DeleteFunc(p.kept, func(i int) bool { return incomplete[i] })
	if len(p.kept) == 0 {
		return usage.Messagef("%w", badValue).Advise("no row is complete, so mend the file or %v a column", IgnoreOption)
	}
	l.note("dropped %s of %d; the first flaw is in %v", grid.Count(rows-len(p.kept), "incomplete row"), rows, badValue)
	for _, f := range p.frames() {
		f.selectRows(p.kept)
	}
	return nil
}
