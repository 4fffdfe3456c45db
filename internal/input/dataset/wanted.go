package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
)

// Wanted describes the data of a fit, for LoadRows to find in a new file.
type Wanted struct {
	Columns []string // as in Dataset, with one for each level of a factor
	Factors []Factor
	Complex bool // the fit is complex, so real rows are converted

	Responses []string // read if the file has them all
	Levels    []string // of a two-valued response, as in Dataset
	Counts    bool     // as in Source

	Offset     string // a column or FILE[:NAME], which must be there
	RowWeights string // a column, read if the file has it
}

// LoadRows reads new rows for a saved fit. Columns are matched by name, ignoring spacing and case, and
// returned in the fit's order. A file with no names must have exactly the fit's columns, in order.
// Response and RowWeights are nil if the file lacks them, and NaN in a row that lacks them.
func LoadRows(file string, want Wanted, options Options) (*Rows, error) {
	return withLoader(options, func(l *loader) (*Rows, error) { return l.loadRows(file, want) })
}

func (l *loader) loadRows(file string, want Wanted) (*Rows, error) {
	p, err := l.readWanted(file, want)
	if err != nil {
		return nil, err
	}
	if err := p.checkValues(want.Levels, want.Counts); err != nil {
		if p.response.archiveArray == nil {
			return nil, err
		}
		// An archive may hold another response than the fitted one, and a LIBSVM file must hold some response.
		l.note("left out the response: %v", err)
		p.response.frame = nil
	}
	if err := l.keepCompleteRows(p, nonNil(p.matrix, p.offset.frame)); err != nil {
		return nil, err
	}
	if len(p.matrix.labelColumns) > 0 { // an array has its factors coded already
		if _, err := p.matrix.codeFactors(want.Factors, p.weights.numbers()); err != nil {
			return nil, err
		}
	}
	if err := makeComplex(want.Complex, nonNil(p.matrix, p.response.frame)); err != nil {
		return nil, err
	}
	if p.matrix.numeric.Complex && !want.Complex {
		return nil, fmt.Errorf("%s holds complex values, but the fit is real", p.matrix.in.displayName)
	}
	rows := p.rows()
	rows.Columns, rows.Factors = want.Columns, want.Factors
	return &rows, nil
}

func (l *loader) readWanted(file string, want Wanted) (*rawProblem, error) {
	p := &rawProblem{
		response: rowVariable{option: ResponseOption, categorical: want.Levels != nil, multiColumn: want.Levels == nil},
		offset:   rowVariable{option: OffsetOption, argument: want.Offset},
	}
	in, err := l.open(file, l.Delimiter)
	switch {
	case err != nil:
	case in.rowSource != nil:
		err = l.readWantedTable(p, in, want)
	default:
		err = l.readWantedArrays(p, in, want)
	}
	if err != nil {
		return nil, err
	}
	return p, l.readVariables(p, in, &p.offset)
}

func (l *loader) readWantedTable(p *rawProblem, in *input, want Wanted) error {
	names, levels, err := columnsBeforeCoding(want.Columns, want.Factors)
	if err != nil {
		return err
	}
	t, err := l.openTable(in, l.Header, names...)
	if err != nil {
		return err
	}
	if err := t.checkHeader(); err != nil {
		return err
	}
	columns, err := t.wantedColumns(names)
	if err != nil {
		return in.wrap(err)
	}
	p.matrix = t.newFrame(columns, always(false))
	for k, known := range levels {
		p.matrix.labelColumns[k] = labels{isLevel: func(mark string) bool { return slices.Contains(known, mark) }}
	}
	p.response.frame = t.optionalFrame(want.Responses, p.response.categorical, columns)
	p.weights.frame = t.optionalFrame([]string{want.RowWeights}, false, nil)
	if err := p.offset.findInTable(t); err != nil {
		return err
	}
	return t.read(p.frames()...)
}

// optionalFrame returns an unread frame of the named columns, or nil if one is absent, ambiguous or taken.
func (t *table) optionalFrame(names []string, isLabels bool, taken []int) *frame {
	var columns []int
	for _, name := range names {
		found := t.index.Matches(name)
		if len(found) != 1 || slices.Contains(taken, found[0]) {
			return nil
		}
		columns = append(columns, found[0])
	}
	if columns == nil {
		return nil
	}
	return t.newFrame(columns, always(isLabels))
}

func (l *loader) readWantedArrays(p *rawProblem, in *input, want Wanted) (err error) {
	matrix := in
	if in.selector == "" {
		matrix, p.response.archiveArray, _ = in.problemArrays()
		matrix = cmp.Or(matrix, in.arrayNamed("A"), in.arrayNamed("X"), in)
	}
	if x := in.libsvm; x != nil { // it takes the fit's first index and width
		if grid.IsSequence(want.Columns) {
			x.FirstIndex, _ = strconv.Atoi(want.Columns[0]) // 0 or 1
		}
		if x.Cols = len(want.Columns); x.LeftOut() > 0 {
			in.note("the fit has the indices %d to %d; left out %s with others", x.FirstIndex, x.FirstIndex+x.Cols-1, grid.Count(x.LeftOut(), "value"))
		}
	}
	if p.matrix, err = numberFrame(matrix); err != nil {
		return err
	}
	if !slices.Equal(p.matrix.names, want.Columns) {
		if err := checkPositional(in, p.matrix.rows, len(p.matrix.names), want.Columns); err != nil {
			return matrix.wrap(err)
		}
	}
	if r := &p.response; r.archiveArray != nil {
		// The archive's response need not be the one that was fitted.
		if err := l.readVariable(r, in, p.matrix); err != nil || r.rows != p.matrix.rows || len(r.names) != len(want.Responses) {
			r.frame = nil
		}
	}
	return nil
}

func (t *table) wantedColumns(names []string) ([]int, error) {
	lacking := gather(names, unmatched(names, t.index))
	if !t.HasHeader && len(lacking) > 0 || areDefaultNames(names) && (!t.HasHeader || len(lacking) == len(names)) {
		return linalg.Indices(len(names)), checkPositional(t.in, t.Rows, len(t.Names), names)
	}
	if len(lacking) > 1 {
		return nil, fmt.Errorf("it lacks %d columns of the fit (%s); its own are %s", len(lacking), grid.List(lacking), grid.List(t.Names))
	}
	columns, taken := make([]int, len(names)), map[int]string{}
	for k, name := range names {
		j, err := t.index.Find(name)
		if err != nil {
			return nil, err
		}
		if other, twice := taken[j]; twice {
			return nil, fmt.Errorf("the column %q matches both %q and %q of the fit; give each its own", t.Names[j], other, name)
		}
		columns[k], taken[j] = j, name
	}
	return columns, nil
}

// checkPositional checks that a file with no column names has as many columns as the fit.
func checkPositional(in *input, rows, cols int, names []string) error {
	if cols != len(names) {
		return fmt.Errorf("it is %d × %d, but the fit has %s (%s); with no names to match, give just those, in order",
			rows, cols, grid.Count(len(names), "column"), grid.List(names))
	}
	if !areDefaultNames(names) {
		in.note("it names no columns, so they are taken in the fit's order: %s", grid.List(names))
	}
	return nil
}

// areDefaultNames reports whether the names are x1, x2, …, as for a file that had none.
func areDefaultNames(names []string) bool {
	for j, name := range names {
		if name != grid.DefaultName(j) {
			return false
		}
	}
	return true
}
