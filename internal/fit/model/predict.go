package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/fit/loss"
	"grouprecover/internal/fit/regress"
	"grouprecover/internal/fit/selection"
	"grouprecover/internal/input/dataset"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
	"grouprecover/internal/output/table"
	"grouprecover/internal/usage"
)

// Wanted describes the columns that Predict needs in new rows. offset names the column or file of their
// offsets, or is empty for the fit's own column.
func (m *Model) Wanted(offset string) (dataset.Wanted, error) {
	want := dataset.Wanted{
		Columns: m.Columns, Factors: m.Factors, Complex: m.XImag != nil,
		Responses: m.layout().responses, Levels: m.Levels, Counts: m.loss.Responses() == loss.Counts,
		Offset: cmp.Or(offset, m.Offset), RowWeights: m.RowWeights,
	}
	switch {
	case m.HasOffset && want.Offset == "":
		return want, usage.Errorf("the fit took its offset from a file; name that of the new rows with %v", dataset.OffsetOption)
	case !m.HasOffset && offset != "":
		return want, usage.Errorf("the fit was made with no offset; leave out %v", dataset.OffsetOption)
	}
	return want, nil
}

// Predict applies the fit to rows. If the rows include the response, the notes give the prediction error.
func (m *Model) Predict(rows *dataset.Rows) (t *table.Table, notes []string) {
	l := m.layout()
	p := regress.Problem{Matrix: rows.Matrix, B: rows.Response, Responses: len(l.responses), RowWeights: rows.RowWeights, Offset: rows.Offset, Loss: m.loss}
	eta := p.Predict(m.fit())
	means, observed := l.byRow(eta), l.byRow(rows.Response)
	for k, v := range means {
		means[k] = m.loss.Mean(v)
	}

	t = table.New("row")
	if rows.RowNames != nil {
		t.Columns = append(t.Columns, "name")
	}
	t.Columns = append(t.Columns, l.headings("prediction")...)
	if m.Levels != nil {
		t.Columns = append(t.Columns, "probability")
		notes = append(notes, fmt.Sprintf("The probability is that of %s = %s.", m.Response, m.Levels[1]))
	}
	if observed != nil {
		t.Columns = append(t.Columns, l.headings("observed")...)
	}
	var observedRows []int
	for i, number := range rows.RowNumbers {
		cells := []table.Cell{table.Int(number)}
		if rows.RowNames != nil {
			cells = append(cells, table.Text(rows.RowNames[i]))
		}
		cells = m.appendResponses(cells, l.row(means, i))
		if m.Levels != nil {
			cells = append(cells, table.Float(means[i]))
		}
		if observed != nil {
			cells = m.appendResponses(cells, l.row(observed, i))
			if !floats.HasNaN(l.row(observed, i)) && p.RowWeight(i) > 0 {
				observedRows = append(observedRows, i)
			}
		}
		t.Add(cells...)
	}
	if observedRows != nil {
		notes = append(notes, m.describeAccuracy(p, eta, observedRows))
	}
	return t, notes
}

func (m *Model) describeAccuracy(p regress.Problem, eta []float64, observedRows []int) string {
	name := m.loss.DevianceName()
	if p.RowWeights != nil {
		name = "weighted " + name
	}
	note := fmt.Sprintf("Over %s with a response: %s %.5g", grid.Count(len(observedRows), "row"), name, selection.MeanDeviance(p, eta, observedRows))
	if m.Levels != nil {
		wrong := slices.DeleteFunc(slices.Clone(observedRows), func(i int) bool { return math.Round(m.loss.Mean(eta[i])) == p.B[i] })
		note += fmt.Sprintf(", %d misclassified", len(wrong))
	}
	return note + "."
}

// fit returns the coefficients as a regress.Fit, with every column in the support.
func (m *Model) fit() regress.Fit {
	f := regress.Fit{Support: linalg.Indices(len(m.Columns))}
	f.Intercepts, f.Values = m.join()
	return f
}

// appendResponses spells the responses of one row: as numbers, or as the likelier class.
func (m *Model) appendResponses(cells []table.Cell, values []float64) []table.Cell {
	if m.Levels == nil || math.IsNaN(values[0]) {
		return append(cells, table.Floats(values...)...)
	}
	return append(cells, table.Text(m.Levels[int(math.Round(values[0]))]))
}
