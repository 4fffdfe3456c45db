package table

import "slices"

// Column is one column of a table that has a row for each value of type R.
type Column[R any] struct {
	Name string
	Cell func(R) Cell
}

// Of returns the table of some rows. The lists of columns stand side by side.
func Of[R any](rows []R, lists ...[]Column[R]) *Table {
	columns := slices.Concat(lists...)
	t := &Table{Rows: make([][]Cell, len(rows))}
	for _, column := range columns {
		t.Columns = append(t.Columns, column.Name)
		for i, row := range rows {
			t.Rows[i] = append(t.Rows[i], column.Cell(row))
		}
	}
	return t
}

// NewColumn returns the column of a value of each row, which cell turns into a Cell. Text, Int,
// Float and Bool each serve as cell.
func NewColumn[R, V any](name string, cell func(V) Cell, value func(R) V) Column[R] {
	return Column[R]{name, func(row R) Cell { return cell(value(row)) }}
}

// If returns the columns if wanted is true, and otherwise none.
func If[R any](wanted bool, columns ...Column[R]) []Column[R] {
	if !wanted {
		return nil
	}
	return columns
}

// Via returns columns of a part of each row as columns of the row.
func Via[R, P any](part func(R) P, columns []Column[P]) (all []Column[R]) {
	for _, column := range columns {
		all = append(all, NewColumn(column.Name, column.Cell, part))
	}
	return all
}
