package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/input/dataset"
	"grouprecover/internal/input/format/array"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/output/table"
	"grouprecover/internal/usage"
)

func init() { register(newInspect) }

func newInspect(a *app) *cobra.Command {
	var (
		options dataset.Options
		ignore  []string
		values  bool
	)
	cmd := &cobra.Command{
		Use:     "inspect FILE[:NAME]",
		GroupID: groupData,
		Short:   "Show how a file is read: its size, columns and values",
		Long: `Show how a file is read: its size, columns and values.

FILE is CSV, TSV or whitespace text, .xlsx, .npy, .npz, .mat, Matrix Market or
LIBSVM, or - for standard input. NAME is an array, a sheet, or a column of a text.`,
		Example: `  grouprecover inspect data.csv
  grouprecover inspect problem.npz:A --values --format csv > A.csv`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("inspect takes one FILE, not %d", len(args))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			options.Stdin = a.stdin
			rows, err := a.loadRows(cmd, func() (*dataset.Rows, error) { return dataset.LoadMatrix(args[0], ignore, options) })
			if err != nil {
				return err
			}
			return printInspection(a, rows, values)
		},
	}
	section(cmd, "Output", func(f *pflag.FlagSet) {
		f.BoolVar(&values, "values", false, "print every value, in place of a summary")
		f.StringSliceVar(&ignore, dataset.IgnoreOption.Key(), nil, "`NAMES`: columns to leave out")
	})
	readingFlags(cmd, &options)
	columnsFlag(cmd, &options)
	return cmd
}

// inspection is the JSON form of inspect's result.
type inspection struct {
	Rows    int         `json:"rows"`
	Cols    int         `json:"cols"`
	Columns []string    `json:"columns,omitempty"`
	Values  [][]float64 `json:"values,omitempty"`
	Imag    [][]float64 `json:"imag,omitempty"`
	Complex bool        `json:"complex,omitempty"`
	Sparse  bool        `json:"sparse,omitempty"`
}

func printInspection(a *app, rows *dataset.Rows, values bool) error {
	m := rows.Matrix
	if values && int64(m.Rows)*int64(m.Cols) > array.MaxValues {
		return usage.Errorf("--values would print all of a %d × %d matrix, past the limit of %d million values; leave it out", m.Rows, m.Cols, array.MaxValues/1_000_000)
	}
	size := grid.Count(m.Rows, "row") + " × " + grid.Count(m.Cols, "column")
	if m.Sparse() {
		size += ", sparse with " + grid.Count(len(m.Index), "non-zero")
	}
	if m.Complex {
		size += ", complex"
	}
	switch {
	case a.format == table.JSON:
		return a.printResult(newInspection(rows, values), nil)
	case values:
		return a.print(valueTable(rows), size)
	case m.Complex:
		size += "; min, mean and max are of the moduli"
	}
	const maxShown = 40
	shown := m.Cols
	if a.format == table.Aligned && shown > maxShown {
		shown, size = maxShown, fmt.Sprintf("%s; these are the first %d, and --format csv lists all", size, maxShown)
	}
	return a.print(columnSummary(rows, shown), size)
}

func newInspection(rows *dataset.Rows, values bool) inspection {
	m := rows.Matrix
	result := inspection{Rows: m.Rows, Cols: m.Cols, Complex: m.Complex, Sparse: m.Sparse()}
	if rows.Named {
		result.Columns = rows.Columns
	}
	for i := 0; values && i < m.Rows; i++ {
		re, im := make([]float64, m.Cols), make([]float64, m.Cols)
		for j := range m.Cols {
			re[j], im[j] = real(m.At(i, j)), imag(m.At(i, j))
		}
		result.Values = append(result.Values, re)
		if m.Complex {
			result.Imag = append(result.Imag, im)
		}
	}
	return result
}

// valueTable gives a complex column as two, NAME.re and NAME.im.
func valueTable(rows *dataset.Rows) *table.Table {
	m, t := rows.Matrix, table.New()
	for _, name := range rows.Columns {
		if m.Complex {
			t.Columns = append(t.Columns, name+".re", name+".im")
		} else {
			t.Columns = append(t.Columns, name)
		}
	}
	for i := range m.Rows {
		cells := make([]table.Cell, 0, len(t.Columns))
		for j := range m.Cols {
			cells = append(cells, table.Float(real(m.At(i, j))))
			if m.Complex {
				cells = append(cells, table.Float(imag(m.At(i, j))))
			}
		}
		t.Add(cells...)
	}
	return t
}

func columnSummary(rows *dataset.Rows, shown int) *table.Table {
	m, t := rows.Matrix, table.New("column", "rows", "nonzero", "min", "mean", "max")
	var column []float64
	for j, name := range rows.Columns[:shown] {
		_, values := m.Entries(j)
		column = column[:0]
		for entry := range slices.Chunk(values, m.Parts()) {
			if m.Complex {
				column = append(column, math.Hypot(entry[0], entry[1]))
			} else {
				column = append(column, entry[0])
			}
		}
		if len(column) < m.Rows {
			column = append(column, 0) // one zero stands for all the implicit zeros of a sparse column
		}
		nonzero := floats.Count(func(x float64) bool { return x != 0 }, column)
		t.Add(table.Text(name), table.Int(m.Rows), table.Int(nonzero),
			table.Float(floats.Min(column)), table.Float(floats.Sum(column)/float64(m.Rows)), table.Float(floats.Max(column)))
	}
	return t
}
