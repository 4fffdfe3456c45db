package dataset

import (
	"cmp"
	"fmt"
	"slices"

	"grouprecover/internal/input/format/grid"
)

// align puts the rows of another file in the order of the matrix's: by name where both
// files name them, and otherwise by position.
func (l *loader) align(matrix, other *frame) error {
	if paired, err := l.pairByName(matrix, other); paired || err != nil {
		return err
	}
	if other.rows != matrix.rows {
		return fmt.Errorf("%s is %d × %d, but %s is %d × %d; %s",
			matrix.in.label, matrix.rows, len(matrix.names), other.in.label, other.rows, len(other.names), explainMismatch(matrix, other))
	}
	// A blank row in each, at different places, would shift the rows between them.
	if a, b := gaps(matrix.lines), gaps(other.lines); a != nil && b != nil && !slices.Equal(a, b) {
		return fmt.Errorf("%s and %s have blank rows in different places; remove them, or write NA for a missing value", matrix.in.label, other.in.label)
	}
	return nil
}

// explainMismatch gives the likeliest reason why the two differ in length.
func explainMismatch(matrix, other *frame) string {
	rows, n := matrix.rows, other.rows
	switch flaw := cmp.Or(matrix.flaw, other.flaw); {
	case n < rows && gaps(other.lines) != nil:
		return "blank rows are skipped, so write NA for a missing value"
	case n == rows-1 && matrix.table != nil && !matrix.named && flaw == nil:
		return fmt.Sprintf("if the matrix starts with column names, pass %v %d", grid.HeaderOption, matrix.table.FirstRow().Line)
	case n == len(matrix.names):
		return "the matrix may be transposed"
	case len(other.names) == rows:
		return "the second may be transposed"
	case flaw != nil:
		return fmt.Sprintf("see also %v", flaw)
	case n == rows-1 && other.named:
		return fmt.Sprintf("%.40q was read as a name", other.names[0])
	case n == rows+1 && other.first != "":
		return "if the second starts with a number for a name, remove that row"
	}
	return "give a value for each row"
}

// gaps returns the rows that do not directly follow the row before in their file.
func gaps(lines []int) []int {
	var rows []int
	for i := 1; i < len(lines); i++ {
		if lines[i] != lines[i-1]+1 {
			rows = append(rows, i)
		}
	}
	return rows
}
