package dataset

import (
	"cmp"
	"fmt"
	"slices"

	"grouprecover/internal/input/format/grid"
)

// align reorders other's rows to match the matrix's: by name if both files name their rows, and otherwise
// by position.
func (l *loader) align(matrix, other *frame) error {
	if paired, err := l.pairByName(matrix, other); paired || err != nil {
		return err
	}
	if other.rows != matrix.rows {
		return fmt.Errorf("%s is %d × %d, but %s is %d × %d; %s",
			matrix.in.displayName, matrix.rows, len(matrix.names), other.in.displayName, other.rows, len(other.names), explainMismatch(matrix, other))
	}
	// A blank row in each, at different places, would shift the rows between them.
	if a, b := rowsAfterGaps(matrix.lines), rowsAfterGaps(other.lines); a != nil && b != nil && !slices.Equal(a, b) {
		return fmt.Errorf("%s and %s have blank rows in different places; remove them, or write NA for a missing value", matrix.in.displayName, other.in.displayName)
	}
	return nil
}

// explainMismatch gives the likeliest reason why the frames differ in their numbers of rows.
func explainMismatch(matrix, other *frame) string {
	rows, n := matrix.rows, other.rows
	switch badValue := cmp.Or(matrix.badValue, other.badValue); {
	case n < rows && rowsAfterGaps(other.lines) != nil:
		return "blank rows are skipped, so write NA for a missing value"
	case n == rows-1 && matrix.table != nil && !matrix.hasHeader && badValue == nil:
		return fmt.Sprintf("if the matrix starts with column names, pass %v %d", grid.HeaderOption, matrix.table.FirstRow().Line)
	case n == len(matrix.names):
		return "the matrix may be transposed"
	case len(other.names) == rows:
		return "the second may be transposed"
	case badValue != nil:
		return fmt.Sprintf("see also %v", badValue)
	case n == rows-1 && other.hasHeader:
		return fmt.Sprintf("%.40q was read as a name", other.names[0])
	case n == rows+1 && other.firstCell != "":
		return "if the second starts with a number for a name, remove that row"
	}
	return "give a value for each row"
}

// rowsAfterGaps takes each row's line number, and returns the rows that follow a skipped line.
func rowsAfterGaps(lines []int) []int {
	var rows []int
	for i := 1; i < len(lines); i++ {
		if lines[i] != lines[i-1]+1 {
			rows = append(rows, i)
		}
	}
	return rows
}
