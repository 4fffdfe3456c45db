package report

import (
	"math"
	"slices"
	"strings"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/report/summary"
)

// Most tables have a row for each cell or each series, and are put together from the columns here.
type (
	row         = summary.Subset
	column      = table.Column[row]
	placeColumn = table.Column[summary.Place]
)

func textColumn(name string, of func(row) string) column {
	return table.NewColumn(name, table.Text, of)
}
func intColumn(name string, of func(row) int) column { return table.NewColumn(name, table.Int, of) }
func floatColumn(name string, of func(row) float64) column {
	return table.NewColumn(name, table.Float, of)
}

// estimateColumns are name, stem_low and stem_high.
func estimateColumns[R any](name, stem string, of func(R) stats.Estimate) []table.Column[R] {
	return []table.Column[R]{
		table.NewColumn(name, table.Float, func(r R) float64 { return of(r).Value }),
		table.NewColumn(stem+"_low", table.Float, func(r R) float64 { return of(r).Low }),
		table.NewColumn(stem+"_high", table.Float, func(r R) float64 { return of(r).High }),
	}
}

func measureColumn(m record.Measure) column {
	return floatColumn(m.Column(), func(r row) float64 { return r.Measure(m).Value })
}

var (
	kColumn = column{Name: "k", Cell: func(r row) table.Cell {
		if r.K == 0 { // the user's problem takes none
			return table.Cell{}
		}
		return table.Int(r.K)
	}}
	methodColumn = textColumn("method", func(r row) string { return string(r.Method) })
	trialsColumn = intColumn("trials", row.Trials)
)

// cellDimensions lists what tells the run's cells apart, besides k and the entry.
func cellDimensions(run *summary.Run) []settings.Dimension {
	return withOwnLambda(run, slices.Concat(run.Axes, run.Derived))
}

// withOwnLambda adds λ to a table's dimensions if methods have their own values of it.
func withOwnLambda(run *summary.Run, dimensions []settings.Dimension) []settings.Dimension {
	if run.HasOwnLambda && run.Grid == nil {
		return append(slices.Clone(dimensions), settings.DimLambda)
	}
	return dimensions
}

// valueColumns has a column for each dimension, under the name that name gives it.
func valueColumns(dimensions []settings.Dimension, name func(settings.Dimension) string) (columns []column) {
	for _, d := range dimensions {
		columns = append(columns, column{Name: name(d), Cell: func(r row) table.Cell {
			if x := r.Number(d); !math.IsNaN(x) || r.Value(d) == "" {
				return table.Float(x)
			}
			return table.Text(r.Value(d))
		}})
	}
	return columns
}

func asStored(d settings.Dimension) string { return d.Name }

// headedColumns is valueColumns for a person, with each value as it is typed.
func headedColumns(dimensions ...settings.Dimension) (columns []column) {
	for _, d := range dimensions {
		columns = append(columns, textColumn(summary.Header(d), func(r row) string { return summary.ValueText(r.Value(d)) }))
	}
	return columns
}

// changing drops the columns that have one value in all of several rows, and returns a sentence
// for the caption that gives those values.
func changing[R any](rows []R, columns []table.Column[R]) (kept []table.Column[R], sentence string) {
	var constants []string
	for _, c := range columns {
		if len(rows) < 2 || slices.ContainsFunc(rows, func(r R) bool { return c.Cell(r) != c.Cell(rows[0]) }) {
			kept = append(kept, c)
		} else {
			constants = append(constants, c.Name+": "+c.Cell(rows[0]).String())
		}
	}
	if constants != nil {
		sentence = " The same in every row is " + strings.Join(constants, "; ") + "."
	}
	return kept, sentence
}

// byEntry is a table with a row for each point, and after the leading columns one for each entry.
// fill sets the cells of the entries that a point has.
func byEntry(run *summary.Run, points []row, leading []column, fill func(point row, cells []table.Cell)) *table.Table {
	t := table.Of(points, leading)
	t.Columns = append(t.Columns, entryNames(run)...)
	for i, point := range points {
		cells := slices.Repeat(table.Texts(absent), len(run.Entries))
		fill(point, cells)
		t.Rows[i] = append(t.Rows[i], cells...)
	}
	return t
}

func entryNames(run *summary.Run) (names []string) {
	for _, e := range run.Entries {
		names = append(names, run.Name(e))
	}
	return names
}

// protocolColumns name the protocol and the test in a table for programs, which has no notes.
var protocolColumns = []column{
	textColumn("protocol", func(r row) string { return string(r.Run.Source(r.Entry).Settings.Protocol) }),
	textColumn("criterion", func(r row) string { return string(r.Run.Test.Criterion) }),
	floatColumn("threshold", func(r row) float64 {
		if r.Run.Test.Criterion == settings.Support {
			return math.NaN()
		}
		return r.Run.Test.Threshold
	}),
	textColumn("protocol_status", func(r row) string { return r.Run.Status(r.Entry) }),
}

// withProtocol adds the protocolColumns of a whole run to a table.
func withProtocol(t *table.Table, run *summary.Run) *table.Table {
	added := table.Of([]row{{Run: run}}, protocolColumns)
	t.Columns = append(t.Columns, added.Columns...)
	for i, cells := range t.Rows {
		t.Rows[i] = slices.Concat(cells, added.Rows[0])
	}
	return t
}

// toldColumn says in one word what a method knows of the true signal, as in "k+sigma".
var toldColumn = column{Name: "told", Cell: func(r row) table.Cell {
	var words []string
	for i, word := range []string{"k", "sigma", "support"} { // in the order of the bits
		if r.Run.Row(r.Entry).Told&(solver.K<<i) != 0 {
			words = append(words, word)
		}
	}
	if words == nil {
		return table.Cell{}
	}
	return table.Text(strings.Join(words, "+"))
}}

// paramsColumn spells a default too, where that parameter is varied.
var paramsColumn = textColumn("params", func(r row) string {
	params := r.Params
	for _, d := range summary.Without(r.Run.Varied(r.Entry), settings.DimLambda) {
		params = params.With(d.Name, r.Value(d))
	}
	return string(params)
})

// sourceColumns end a table of several runs with the run of each row, and its values of the
// settings that the legend names.
func sourceColumns(run *summary.Run) (columns []column) {
	if len(run.Sources) == 1 {
		return nil
	}
	for _, f := range run.Marked {
		if name := strings.ReplaceAll(f.Option.Key(), "-", "_"); f.Option != settings.OptionProtocol {
			columns = append(columns, textColumn(name, func(r row) string { return f.Text(run.Source(r.Entry).Settings) }))
		}
	}
	return append(columns, textColumn("run", func(r row) string { return strings.Join(r.Folders(), ";") }))
}

// ofPlaces returns columns of a series as columns of its place in a ranking.
func ofPlaces(columns ...[]column) []placeColumn {
	return table.Via(func(p summary.Place) row { return p.Subset }, slices.Concat(columns...))
}

func estimateCells(e stats.Estimate) []table.Cell { return table.Floats(e.Value, e.Low, e.High) }

func addText(t *table.Table, texts ...string) { t.Add(table.Texts(texts...)...) }
