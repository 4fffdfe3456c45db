package dataset

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/usage"
)

// parts are the pieces of a problem as they were read, before they are checked together.
type parts struct {
	matrix                           *frame
	response, weights, offset, folds side
	grouping                         *grouping // nil unless a file gives the groups
	truth                            *frame
}

func (p *parts) sides() []*side { return []*side{&p.response, &p.weights, &p.offset, &p.folds} }

// frames returns the matrix and the sides, as far as they have been found.
func (p *parts) frames() []*frame {
	return present(p.matrix, p.response.frame, p.weights.frame, p.offset.frame, p.folds.frame)
}

// readParts reads the matrix and what goes with its rows, in whichever form they were given.
func (l *loader) readParts(src Source) (*parts, error) {
	p := &parts{
		response: side{option: RHSOption, spec: src.RHS, isWords: src.TwoValued, several: !src.TwoValued},
		weights:  side{option: RowWeightsOption, spec: src.RowWeights},
		offset:   side{option: OffsetOption, spec: src.Offset},
		folds:    side{option: FoldsOption, spec: src.Folds, isWords: true},
	}
	in, err := l.openMatrix(cmp.Or(src.File, src.Matrix))
	if err != nil {
		return nil, err
	}
	if in.rows != nil {
		err = l.readTable(p, in, src)
	} else {
		err = l.readArrays(p, in, src)
	}
	if err != nil {
		return nil, err
	}
	return p, l.readSides(p, in, p.sides()...)
}

// readSides reads and aligns the sides that were asked for and are no columns of the matrix's table.
func (l *loader) readSides(p *parts, home *input, sides ...*side) error {
	for _, s := range sides {
		if s.spec == "" && s.file == nil || s.frame != nil {
			continue
		}
		err := l.readSide(s, home, p.matrix)
		if err == nil && s == &p.response {
			err = checkHeaders(p.matrix, s.frame)
		}
		if err != nil {
			return err
		}
		if err := l.align(p.matrix, s.frame); err != nil {
			return err
		}
	}
	return nil
}

// readTable reads the matrix from a table, and with it the sides that are its columns.
func (l *loader) readTable(p *parts, in *input, src Source) error {
	expect := slices.Concat(strings.Split(src.Response, ","), src.Ignore, src.Factors, []string{src.Response, in.part})
	for _, s := range p.sides() {
		expect = append(expect, s.nameIn(in))
	}
	t, err := l.openTable(in, l.Header, expect...)
	if err != nil {
		return err
	}
	if src.File != "" {
		p.response.option, p.response.spec = ResponseOption, src.Response
	}
	for _, s := range p.sides() {
		if err := s.claim(t); err != nil {
			return err
		}
	}
	if p.response.frame != nil {
		if err := t.checkHeader(); err != nil {
			return err
		}
	}
	if p.matrix, err = t.planMatrix(src, p.frames()); err != nil {
		return err
	}
	if p.grouping, err = l.readGroups(src, nil, p.matrix); err != nil {
		return err
	}
	if err := t.read(p.frames()...); err != nil {
		return err
	}
	if names := p.matrix.counters(); names != nil {
		in.note("%s seems to number the rows, and is fitted as a predictor; to leave it out, pass %v %s", grid.List(names), IgnoreOption, quoteName(names[0]))
	}
	if err := checkFactors(p.matrix, src.Factors); err != nil {
		return cmp.Or(in.wrap(t.Doubt()), err)
	}
	return nil
}

// planMatrix chooses the predictors, and those of them that are factors.
func (t *table) planMatrix(src Source, taken []*frame) (*frame, error) {
	if src.File != "" && t.in.part != "" {
		return nil, fmt.Errorf("%s: a table is read whole; name its response with %v", t.in.label, ResponseOption)
	}
	columns, err := t.predictors(src.Ignore, taken...)
	if err != nil {
		return nil, err
	}
	factors, err := t.matches(FactorOption, src.Factors)
	if err != nil {
		return nil, err
	}
	for _, j := range slices.Sorted(maps.Keys(factors)) {
		if !slices.Contains(columns, j) {
			return nil, fmt.Errorf("%s: %v names %.40q, which is ignored or has another use", t.in.label, FactorOption, t.Names[j])
		}
	}
	f := t.frame(columns, func(j int) bool { return factors[j] || t.IsText(j) })
	for k, j := range columns {
		if factors[j] && !src.DropIncomplete {
			f.words[k] = labels{isLevel: func(mark string) bool { return mark != "" }}
		}
	}
	return f, nil
}

// layouts are the names of the matrix, the response and the true x in an archive.
var layouts = [][3]string{{"A", "b", "x"}, {"X", "y"}, {"A", "y", "x"}, {"A", "B", "X"}, {"A", "Y", "X"}, {"X", "Y"}, {"x", "y"}}

// problem returns those arrays, or nil. Only the true x may be lacking.
func (in *input) problem() (matrix, response, truth *input) {
	for _, names := range layouts {
		if matrix, response = in.member(names[0]), in.member(names[1]); matrix != nil && response != nil {
			return matrix, response, in.member(names[2])
		}
	}
	return nil, nil, nil
}

// readArrays reads the matrix from a binary or sparse file, which may hold the whole problem.
func (l *loader) readArrays(p *parts, in *input, src Source) (err error) {
	matrix := in
	var truth, groups *input
	if src.File != "" {
		if in.part != "" || src.Response != "" || in.arrays[0].name == "" {
			return fmt.Errorf("%s is not a table with named columns; use %v FILE[:NAME] %v FILE[:NAME]", in.label, MatrixOption, RHSOption)
		}
		matrix, p.response.file, truth = in.problem()
		if matrix == nil {
			return fmt.Errorf("%s holds %s, and not A and b or X and y; name its arrays with %v FILE:NAME %v FILE:NAME",
				in.label, grid.List(in.names()), MatrixOption, RHSOption)
		}
		groups = in.member("groups")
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
	return cmp.Or(p.truth.flaw, p.truth.asVectors(len(p.matrix.names)))
}

func (in *input) needsTable(option usage.Option, names []string) error {
	if len(names) == 0 {
		return nil
	}
	return fmt.Errorf("%v names columns of a table, and %s is none", option, in.label)
}

func (p *parts) checkTruth() error {
	cols, vectors := len(p.matrix.names), len(p.response.names)
	if x := p.truth; x != nil && (x.rows != cols || len(x.names) != vectors) {
		return fmt.Errorf("%s is %d × %d, but %s and %s need %d × %d; to leave it out, use %v %s %v %s",
			x.in.label, x.rows, len(x.names), p.matrix.in.label, p.response.in.label, cols, vectors, MatrixOption, p.matrix.in.label, RHSOption, p.response.in.label)
	}
	return nil
}
