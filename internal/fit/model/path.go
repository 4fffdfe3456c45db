package model

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"grouprecover/internal/fit/regress"
	"grouprecover/internal/fit/selection"
	"grouprecover/internal/input/dataset"
	"grouprecover/internal/linalg"
	"grouprecover/internal/output/table"
	"grouprecover/internal/prox"
)

// Path is the fits at a falling sequence of λ.
type Path struct {
	Data    *dataset.Dataset // the values of its matrix are not read
	Problem regress.Problem
	Penalty prox.Penalty
	Points  []selection.Point
	Scored  bool // whether the points have cross-validated scores
}

// pathStep is one fit of a path in JSON, with the fields that it shares with a Model.
type pathStep struct {
	Lambda       float64  `json:"lambda"`
	Objective    float64  `json:"objective"`
	Converged    bool     `json:"converged"`
	Gap          *float64 `json:"gap"`
	ActiveGroups []string `json:"active_groups"`
	Coefficients
	Score *float64 `json:"cv_error,omitempty"`
	Error *float64 `json:"standard_error,omitempty"`
}

// WriteJSON prints the fits with all their coefficients. Only one fit's are in memory at a time.
func (p *Path) WriteJSON(w io.Writer) error {
	before := "[\n  "
	for _, point := range p.Points {
		f := point.Fit
		coefficients := layoutOf(p.Data).split(f.Intercepts, f.X(len(p.Data.Columns)))
		s := pathStep{f.Lambda, f.Objective, f.Status == regress.Converged, finiteOrNil(f.Gap), groupLabels(p.Data, f.Active), coefficients, nil, nil}
		if p.Scored {
			s.Score, s.Error = finiteOrNil(point.Score), finiteOrNil(point.Error)
		}
		text, err := json.MarshalIndent(s, "  ", "  ")
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintf(w, "%s%s", before, text); err != nil {
			return err
		}
		before = ",\n  "
	}
	_, err := io.WriteString(w, "\n]\n")
	return err
}

// Printout returns a row for each λ, and the line to print above them.
func (p *Path) Printout(format table.Format) (*table.Table, []string) {
	maxNames := len(p.Data.GroupLabels)
	if format == table.Aligned {
		maxNames = 4
	}
	t := table.New("step", "lambda", "groups", "nonzero", "loss", "objective", "gap", "converged", "entered", "left")
	if p.Scored {
		t.Columns = append(t.Columns, "cv_error", "standard_error")
	}
	var before []int
	for i, point := range p.Points {
		f := point.Fit
		cells := []table.Cell{table.Int(i + 1), table.Float(f.Lambda), table.Int(len(f.Active)), table.Int(len(f.Support)),
			table.Float(f.Loss), table.Float(f.Objective), table.Float(f.Gap), table.Bool(f.Status == regress.Converged),
			table.Text(joinNames(groupLabels(p.Data, difference(f.Active, before)), maxNames)), table.Text(joinNames(groupLabels(p.Data, difference(before, f.Active)), maxNames)),
			table.Float(point.Score), table.Float(point.Error)}
		t.Add(cells[:len(t.Columns)]...)
		before = f.Active
	}
	return t, []string{fmt.Sprintf("%s; %s; penalty %s", describeData(p.Data, p.Problem), describeTerms(p.Data, p.Problem), prox.Describe(p.Penalty))}
}

// difference returns the members of a that are not in the sorted b.
func difference(a, b []int) []int {
	return slices.DeleteFunc(slices.Clone(a), func(g int) bool {
		_, found := slices.BinarySearch(b, g)
		return found
	})
}

// writeCoefficients writes a row for each non-zero coefficient at each λ.
func (p *Path) writeCoefficients(w io.Writer) error {
	l := layoutOf(p.Data).forDisplay(p.Problem, true)
	return table.StreamCSV(w, append([]string{"step", "lambda", "column", "group"}, l.headings("coefficient")...), func(yield func([]table.Cell) bool) {
		for i, point := range p.Points {
			f := point.Fit
			cells := []table.Cell{table.Int(i + 1), table.Float(f.Lambda)}
			add := func(column, group table.Cell, values []float64) bool {
				cells = append(append(cells[:2], column, group), table.Floats(l.displayed(values)...)...)
				return yield(cells)
			}
			if !linalg.IsZero(f.Intercepts) && !add(table.Text(interceptName), table.Cell{}, f.Intercepts) {
				return
			}
			for k, j := range f.Support {
				if !add(table.Text(p.Data.Columns[j]), table.Text(p.Data.GroupLabels[p.Data.Group[j]]), l.row(f.Values, k)) {
					return
				}
			}
		}
	})
}
