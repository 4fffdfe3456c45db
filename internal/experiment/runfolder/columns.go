package runfolder

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unique"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/solver"
)

// column is one field of a record as text. None can hold a comma or a quote, so none needs quotes.
type column struct {
	name  string
	write func(*record.Record) string
	read  func(r *record.Record, cell string) (ok bool)
}

// layout is the columns of a file.
type layout []column

// allColumns has the fields of a record, every dimension and every stored measure.
var allColumns = slices.Concat(layout{
	countColumn("trial", func(r *record.Record) *int { return &r.Trial }),
	countColumn("iterations", func(r *record.Record) *int { return &r.Iterations }),
	numberColumn("rel_error", func(r *record.Record) *float64 { return &r.RelError }),
	numberColumn("seconds", func(r *record.Record) *float64 { return &r.Seconds }),
	{"method", func(r *record.Record) string { return string(r.Method) }, func(r *record.Record, cell string) bool {
		r.Method = unique.Make(settings.Method(cell)).Value() // a substring would keep the line alive
		return true
	}},
	{"diverged", func(r *record.Record) string { return strconv.FormatBool(r.Diverged()) }, nil},
	{"failed", func(r *record.Record) string { return strconv.FormatBool(r.Failed) }, func(r *record.Record, cell string) bool {
		r.Failed = cell == "true"
		return cell == "false" || r.Failed && math.IsInf(r.RelError, 1)
	}},
	{"support_recovered", func(r *record.Record) string { return supportCells[r.Support] }, func(r *record.Record, cell string) bool {
		r.Support = record.Support(slices.Index(supportCells, cell))
		return r.Support >= 0
	}},
	paramsColumn("params", func(r *record.Record) *solver.Params { return &r.Params }),
	paramsColumn(argumentsColumn, func(r *record.Record) *solver.Params { return &r.Arguments }),
}, dimensionColumns(), measureColumns())

const argumentsColumn = "problem_params"

func paramsColumn(name string, at func(*record.Record) *solver.Params) column {
	return column{name, func(r *record.Record) string { return string(*at(r)) }, func(r *record.Record, cell string) bool {
		*at(r) = unique.Make(solver.Params(cell)).Value()
		return true
	}}
}

var supportCells = []string{record.SupportUnknown: "", record.SupportMissed: "false", record.SupportFound: "true"}

func countColumn(name string, at func(*record.Record) *int) column {
	return column{name, func(r *record.Record) string { return strconv.Itoa(*at(r)) }, func(r *record.Record, cell string) bool {
		n, err := strconv.Atoi(cell)
		*at(r) = n
		return err == nil && n >= 0
	}}
}

func numberColumn(name string, at func(*record.Record) *float64) column {
	return column{name, func(r *record.Record) string { return numberCell(*at(r)) }, func(r *record.Record, cell string) bool {
		x, err := strconv.ParseFloat(cell, 64)
		*at(r) = x
		return err == nil && x >= 0
	}}
}

// numberCell is empty for NaN.
func numberCell(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return strings.ToLower(strings.TrimPrefix(strconv.FormatFloat(x, 'g', -1, 64), "+")) // +Inf is inf
}

func measureColumns() (columns layout) {
	for _, m := range record.Measures {
		if m.Take == nil {
			continue
		}
		columns = append(columns, column{m.Name, func(r *record.Record) string { return numberCell(m.Of(r)) }, func(r *record.Record, cell string) bool {
			x, err := strconv.ParseFloat(cell, 64)
			if err == nil {
				r.Values = append(r.Values, record.Value{Name: m.Name, X: x})
			}
			return cell == "" || err == nil && !math.IsNaN(x)
		}})
	}
	return columns
}

func dimensionColumns() (columns layout) {
	for _, f := range settings.Fields() {
		if d, ok := f.Dimension(); ok {
			columns = append(columns, column{d.Name,
				func(r *record.Record) string { return d.Of(r.Key) },
				func(r *record.Record, cell string) bool { return d.Set(&r.Key, cell) == nil }})
		}
	}
	return columns
}

// layoutOf returns the columns that a header names, or nil if one is unknown.
func layoutOf(header string) (l layout) {
	for name := range strings.SplitSeq(header, ",") {
		i := slices.IndexFunc(allColumns, func(c column) bool { return c.name == name })
		if i < 0 {
			return nil
		}
		l = append(l, allColumns[i])
	}
	return l
}

// with adds those of some columns that l lacks. A row has every dimension, varied or not, so that a
// grid can grow without a change to the rows that are stored.
func (l layout) with(more ...layout) layout {
	return slices.Concat(l, slices.DeleteFunc(slices.Concat(more...), func(c column) bool { return l.has(c.name) }))
}

func (l layout) has(name string) bool {
	return slices.ContainsFunc(l, func(c column) bool { return c.name == name })
}

func (l layout) header() string {
	names := make([]string, len(l))
	for i, c := range l {
		names[i] = c.name
	}
	return strings.Join(names, ",") + "\n"
}

func (l layout) appendRow(row []byte, r *record.Record) []byte {
	for _, c := range l {
		row = append(append(row, c.write(r)...), ',')
	}
	row[len(row)-1] = '\n'
	return row
}

// parseRow sets the fields of r that the layout has. A column that cannot be read follows from
// the others, and must agree with them.
func (l layout) parseRow(r *record.Record, line string) error {
	cells := strings.Split(line, ",")
	if len(cells) != len(l) {
		return fmt.Errorf("it has %d fields, not %d", len(cells), len(l))
	}
	for i, c := range l {
		if c.read != nil && !c.read(r, cells[i]) {
			return fmt.Errorf("%s is %.30q", c.name, cells[i])
		}
	}
	for i, c := range l {
		if c.read == nil && cells[i] != c.write(r) {
			return fmt.Errorf("%s is %.30q", c.name, cells[i])
		}
	}
	return nil
}
