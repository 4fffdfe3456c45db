package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/usage"
)

// rawProblem is the frames of a problem as they were read, before they are checked against each other.
type rawProblem struct {
	matrix                           *frame
	response, weights, offset, folds rowVariable
	grouping                         *grouping // nil unless a file gives the groups
	truth                            *frame
	kept                             []int // the complete rows, by their index among the file's data rows
}

func (p *rawProblem) variables() []*rowVariable {
	return []*rowVariable{&p.response, &p.weights, &p.offset, &p.folds}
}

// frames returns the matrix, and the row variables found so far.
func (p *rawProblem) frames() []*frame {
	return nonNil(p.matrix, p.response.frame, p.weights.frame, p.offset.frame, p.folds.frame)
}

// readProblem reads the matrix and its row variables.
func (l *loader) readProblem(src Source) (*rawProblem, error) {
	p := &rawProblem{
		response: rowVariable{option: RHSOption, argument: src.RHS, categorical: src.TwoValued, multiColumn: !src.TwoValued},
		weights:  rowVariable{option: RowWeightsOption, argument: src.RowWeights},
		offset:   rowVariable{option: OffsetOption, argument: src.Offset},
		folds:    rowVariable{option: FoldsOption, argument: src.Folds, categorical: true},
	}
	in, err := l.openMatrix(cmp.Or(src.File, src.Matrix))
	if err != nil {
		return nil, err
	}
	if in.rowSource != nil {
		err = l.readTable(p, in, src)
	} else {
		err = l.readArrays(p, in, src)
	}
	if err != nil {
		return nil, err
	}
	return p, l.readVariables(p, in, p.variables()...)
}

// readVariables reads the variables that are not columns of the matrix's table, and aligns their rows.
func (l *loader) readVariables(p *rawProblem, matrixFile *input, variables ...*rowVariable) error {
	for _, v := range variables {
		if v.argument == "" && v.archiveArray == nil || v.frame != nil {
			continue
		}
		err := l.readVariable(v, matrixFile, p.matrix)
		if err == nil && v == &p.response {
			err = checkHeaderByResponse(p.matrix, v.frame)
		}
		if err != nil {
			return err
		}
		if err := l.align(p.matrix, v.frame); err != nil {
			return err
		}
	}
	return nil
}

// readTable reads the matrix from a table, together with the row variables that are its columns.
func (l *loader) readTable(p *rawProblem, in *input, src Source) error {
	expect := slices.Concat(strings.Split(src.Response, ","), src.Ignore, src.Factors, []string{src.Response, in.selector})
	for _, v := range p.variables() {
		expect = append(expect, v.nameInFile(in))
	}
	t, err := l.openTable(in, l.Header, expect...)
	if err != nil {
		return err
	}
	if src.File != "" {
		p.response.option, p.response.argument = ResponseOption, src.Response
	}
	for _, v := range p.variables() {
		if err := v.findInTable(t); err != nil {
			return err
		}
	}
	if p.response.frame != nil {
		if err := t.checkHeader(); err != nil {
			return err
		}
	}
	if p.matrix, err = t.selectPredictors(src, p.frames()); err != nil {
		return err
	}
	if p.grouping, err = l.readGroups(src, nil, p.matrix); err != nil {
		return err
	}
	if err := t.read(p.frames()...); err != nil {
		return err
	}
	if names := p.matrix.idColumns(); names != nil {
		in.note("%s seems to number the rows, and is fitted as a predictor; to leave it out, pass %v %s", grid.List(names), IgnoreOption, quoteName(names[0]))
	}
	if err := checkFactors(p.matrix, src.Factors); err != nil {
		return cmp.Or(in.wrap(t.HeaderAmbiguity()), err)
	}
	return nil
}

// selectPredictors returns an unread frame of the predictors, in which the factors are label columns.
func (t *table) selectPredictors(src Source, variables []*frame) (*frame, error) {
	if src.File != "" && t.in.selector != "" {
		return nil, fmt.Errorf("%s: a table is read whole; name its response with %v", t.in.displayName, ResponseOption)
	}
	columns, err := t.predictors(src.Ignore, variables...)
	if err != nil {
		return nil, err
	}
	factors, err := t.matchColumns(FactorOption, src.Factors)
	if err != nil {
		return nil, err
	}
	f := t.newFrame(columns, t.IsText)
	for _, j := range slices.Sorted(slices.Values(factors)) {
		k := slices.Index(columns, j)
		if k < 0 {
			return nil, fmt.Errorf("%s: %v names %.40q, which is ignored or has another use", t.in.displayName, FactorOption, t.Names[j])
		}
		f.labelColumns[k] = labels{isLevel: func(mark string) bool { return mark != "" && !src.DropIncomplete }}
	}
	return f, nil
}

// problemArrayNames are the usual names of the matrix, the response and the true x in an archive.
var problemArrayNames = [][3]string{{"A", "b", "x"}, {"X", "y"}, {"A", "y", "x"}, {"A", "B", "X"}, {"A", "Y", "X"}, {"X", "Y"}, {"x", "y"}}

// problemArrays returns the archive's first match in problemArrayNames, or nils. truth is optional.
func (in *input) problemArrays() (matrix, response, truth *input) {
	for _, names := range problemArrayNames {
		if matrix, response = in.arrayNamed(names[0]), in.arrayNamed(names[1]); matrix != nil && response != nil {
			return matrix, response, in.arrayNamed(names[2])
		}
	}
	return nil, nil, nil
}

// readArrays reads the matrix from a binary or sparse file, which may hold the whole problem.
func (l *loader) readArrays(p *rawProblem, in *input, src Source) (err error) {
	matrix := in
	var truth, groups *input
	if src.File != "" {
		if in.selector != "" || src.Response != "" || in.arrays[0].Name == "" {
			return fmt.Errorf("%s is not a table with named columns; use %v FILE[:NAME] %v FILE[:NAME]", in.displayName, MatrixOption, RHSOption)
		}
		matrix, p.response.archiveArray, truth = in.problemArrays()
		if matrix == nil {
			return fmt.Errorf("%s holds %s, and not A and b or X and y; name its arrays with %v FILE:NAME %v FILE:NAME",
				in.displayName, grid.List(in.arrayNames()), MatrixOption, RHSOption)
		}
		groups = in.arrayNamed("groups")
	}
	if err := cmp.Or(in.needsTable(IgnoreOption, src.Ignore), in.needsTable(FactorOption, src.Factors)); err != nil {
		return err
	}
	if p.matrix, err = numberFrame(matrix); err != nil {
		return err
	}
	if p.grouping, err = l.readGroups(src, groups, p.matrix); err != nil || truth == nil {
		return err
	}
	if p.truth, err = numberFrame(truth); err != nil {
		return err
	}
	return cmp.Or(p.truth.badValue, p.truth.asVectors(len(p.matrix.names)))
}

func (in *input) needsTable(option usage.Option, names []string) error {
	if len(names) == 0 {
		return nil
	}
	return fmt.Errorf("%v names columns of a table, and %s is none", option, in.displayName)
}

func (p *rawProblem) checkTruth() error {
	cols, vectors := len(p.matrix.names), len(p.response.names)
	if x := p.truth; x != nil && (x.rows != cols || len(x.names) != vectors) {
		return fmt.Errorf("%s is %d × %d, but %s and %s need %d × %d; to leave it out, use %v %s %v %s",
			x.in.displayName, x.rows, len(x.names), p.matrix.in.displayName, p.response.in.displayName, cols, vectors, MatrixOption, p.matrix.in.displayName, RHSOption, p.response.in.displayName)
	}
	return nil
}
