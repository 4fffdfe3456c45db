// Package dataset turns the files that a user names into one problem: a matrix, its row variables
// (response, weights, offset and folds), and the group of each column.
//
// The matrix and each row variable are read as a frame. The frames' rows are aligned, incomplete rows
// are dropped, and then the factors are coded. A file is given as FILE, as FILE:NAME for one array,
// sheet or column, or as - for standard input. Every error is a usage error that names the file.
package dataset

import (
	"cmp"
	"fmt"
	"io"

	"golang.org/x/text/encoding"

	"grouprecover/internal/input/format/delimited"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
	"grouprecover/internal/usage"
)

// Options say how to read a file where it is ambiguous. Each may be left zero.
type Options struct {
	Header         int                 // as grid.Options.Header; of the table or matrix only
	Delimiter      delimited.Delimiter // of the table or matrix only
	Decimal        grid.Decimal
	Encoding       encoding.Encoding
	Columns        int       // of a LIBSVM matrix; 0 for as many as its indices need
	DropIncomplete bool      // drop the rows with a missing or non-numeric value
	Stdin          io.Reader // the file named -

	advice map[usage.Option]string // replaces the advice to pass a flag that the command lacks
}

// Source is what the command line says about the data.
type Source struct {
	File      string // the command's TABLE argument, or a file that holds the whole problem
	Response  string // the TABLE's column to fit, or several with commas between
	Ignore    []string
	Factors   []string // columns to code as factors, even if they hold numbers
	Matrix    string   // with RHS, in place of File
	RHS       string
	Groups    string // a file of groups; at most one of Groups and GroupSize is set
	GroupSize int

	// Each of these is a column of the table, which is then no predictor, or FILE[:NAME].
	RowWeights, Offset, Folds string

	// TwoValued asks for a response of two values, numbers or words, coded as 0 and 1.
	// Positive is the one coded as 1; by default it is the larger, or the later word.
	TwoValued bool
	Positive  string
	Counts    bool // the response must be real and not negative

	Options
}

// Rows are observations. Every value of Matrix is finite, and it has a row and a column at least.
type Rows struct {
	Matrix  *linalg.Columns
	Columns []string // x1, x2, … where the file has no names
	Named   bool     // the file has names
	Factors []Factor
	// Response has a vector for each of ResponseNames, end to end. It is complex if Matrix is.
	Response      []float64
	ResponseNames []string
	RowWeights    []float64 // nil, or not negative with one positive at least
	Offset        []float64 // nil, or a real number for each row
	RowNumbers    []int     // each row's number among the file's data rows, from 1
	RowNames      []string  // nil unless the file has them
	Notes         []string  // rows dropped and guesses made, for the user to see
}

// Dataset is a problem to fit.
type Dataset struct {
	Rows
	Levels      []string  // of a TwoValued response: what 0 and 1 stand for
	Group       []int     // for each column, an index into GroupLabels
	GroupLabels []string  // ascending if all are integers, and otherwise in column order
	Weights     []float64 // for each group, 0 to +Inf; nil if none were given
	Fold        []int     // for each row, an index into FoldLabels; nil if none were given
	FoldLabels  []string
	// Truth is the true x, where the file has it: a vector for each response, end to end.
	// It is complex if Matrix is.
	Truth     []float64
	FromTable bool // the source was a TABLE, which has an intercept by default
	// The table's columns for RowWeights and Offset; empty if those came from another file.
	RowWeightsName, OffsetName string
}

// Load reads a problem.
func Load(src Source) (*Dataset, error) {
	return withLoader(src.Options, func(l *loader) (*Dataset, error) {
		if err := src.check(); err != nil {
			return nil, err
		}
		p, err := l.readProblem(src)
		if err != nil {
			return nil, err
		}
		return l.assemble(p, src)
	})
}

func (l *loader) assemble(p *rawProblem, src Source) (d *Dataset, err error) {
	d = &Dataset{
		FromTable:      src.File != "" && p.matrix.table != nil,
		RowWeightsName: p.weights.columnName(p.matrix),
		OffsetName:     p.offset.columnName(p.matrix),
	}
	if src.TwoValued {
		if d.Levels, err = p.response.binaryLevels(src.Positive); err != nil {
			return nil, err
		}
	}
	if err := cmp.Or(p.checkTruth(), p.checkValues(d.Levels, src.Counts)); err != nil {
		return nil, err
	}
	if err := l.keepCompleteRows(p, p.frames()); err != nil {
		return nil, p.matrix.adviseFactor(err)
	}
	if p.weights.frame != nil && linalg.IsZero(p.weights.numbers()) {
		return nil, fmt.Errorf("%s: every row has the weight 0; check %v", p.weights.in.displayName, RowWeightsOption)
	}
	if p.folds.frame != nil {
		if d.Fold, d.FoldLabels, err = p.folds.labelColumns[0].encode("fold"); err != nil {
			return nil, p.folds.in.wrap(err)
		}
	}
	if err := l.assignGroups(d, p, src.GroupSize); err != nil {
		return nil, err
	}
	factors := findFactors(p.matrix, p.weights.numbers())
	origin, err := p.matrix.codeFactors(factors, p.weights.numbers())
	if err != nil {
		return nil, err
	}
	if err := makeComplex(false, nonNil(p.matrix, p.response.frame, p.truth)); err != nil {
		return nil, err
	}
	if p.matrix.numeric.Complex && (src.TwoValued || src.Counts) {
		return nil, fmt.Errorf("the problem is complex, so its %v must be squared", LossOption)
	}
	d.Rows = p.rows()
	d.Factors = factors
	if factors != nil {
		d.Group = gather(d.Group, origin)
	}
	if p.truth != nil {
		d.Truth = p.truth.numeric.Values
	}
	return d, nil
}

// checkValues codes a two-valued response as 0 and 1, and refuses negative counts and weights.
func (p *rawProblem) checkValues(levels []string, counts bool) (err error) {
	if levels != nil && p.response.frame != nil {
		err = p.response.codeBinary(levels)
	} else if counts {
		err = p.response.checkNotNegative("count")
	}
	return cmp.Or(err, p.weights.checkNotNegative("weight"))
}

// rows returns the observations.
func (p *rawProblem) rows() Rows {
	m := p.matrix
	rows := Rows{Matrix: m.numeric, Columns: m.names, Named: m.hasHeader, RowNames: m.rowNames,
		Response: p.response.numbers(), RowWeights: p.weights.numbers(), Offset: p.offset.numbers()}
	if p.response.frame != nil {
		rows.ResponseNames = p.response.names
	}
	for _, i := range p.kept {
		rows.RowNumbers = append(rows.RowNumbers, i+1)
	}
	return rows
}

func (s Source) check() error {
	switch {
	case s.File != "" && (s.Matrix != "" || s.RHS != ""):
		return fmt.Errorf("give either %s or %v and %v, not both", s.File, MatrixOption, RHSOption)
	case s.File == "" && s.Matrix == "" && s.RHS == "":
		return fmt.Errorf("no data: give TABLE %v NAME, or %v FILE %v FILE, or a file from 'generate'", ResponseOption, MatrixOption, RHSOption)
	case s.File == "" && (s.Matrix == "" || s.RHS == ""):
		return fmt.Errorf("%v and %v go together; give both", MatrixOption, RHSOption)
	case s.File == "" && s.Response != "":
		return fmt.Errorf("%v names a column of a TABLE; with %v, the response is %v", ResponseOption, MatrixOption, RHSOption)
	case s.Groups != "" && s.GroupSize != 0:
		return fmt.Errorf("give either %v or %v, not both", GroupsOption, GroupSizeOption)
	case s.GroupSize < 0:
		return fmt.Errorf("%v is %d; give 1 or more", GroupSizeOption, s.GroupSize)
	}
	return nil
}
