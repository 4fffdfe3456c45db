package dataset

import (
	"cmp"
	"fmt"
	"slices"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/usage"
)

// LoadMatrix reads the numbers of a file, leaving out the columns to ignore and, with a
// note, those that hold only text.
func LoadMatrix(file string, ignore []string, options Options) (*Rows, error) {
	return loadMatrix(file, options, matrixRules{ignore: ignore, skipText: true})
}

// LoadSignals reads a file whose columns are signals, or whose one row is a signal. The expected length
// only decides whether a first row such as 0,1,2 is a header; the caller must still check it.
func LoadSignals(file string, length int) (*Rows, error) {
	return loadMatrix(file, Options{advice: runAdvice}, matrixRules{skipText: true, signalLength: length})
}

type matrixRules struct {
	ignore       []string
	skipText     bool // drop a column of text, with a note, instead of failing
	signalLength int  // 0 unless the file holds signals
}

func loadMatrix(file string, options Options, rules matrixRules) (*Rows, error) {
	return withLoader(options, func(l *loader) (*Rows, error) {
		in, err := l.openMatrix(file)
		if err != nil {
			return nil, err
		}
		p, err := l.readMatrix(in, rules)
		if err != nil {
			return nil, err
		}
		return new(p.rows()), nil
	})
}

// LoadDesign reads a run's matrix and the groups of its columns, with no response. It uses src's Matrix,
// Groups, GroupSize and Options. An archive with no NAME gives its arrays A and groups.
func LoadDesign(src Source) (*Dataset, error) {
	src.advice = runAdvice
	return withLoader(src.Options, func(l *loader) (*Dataset, error) {
		in, err := l.open(src.Matrix, l.Delimiter)
		if err != nil {
			return nil, err
		}
		groups := in.arrayNamed("groups")
		if in.selector == "" {
			matrix, _, _ := in.problemArrays()
			in = cmp.Or(matrix, in.arrayNamed("A"), in)
		}
		p, err := l.readMatrix(in, matrixRules{})
		if err != nil {
			return nil, err
		}
		if p.grouping, err = l.readGroups(src, groups, p.matrix); err != nil {
			return nil, err
		}
		if p.grouping == nil && src.GroupSize <= 0 {
			return nil, fmt.Errorf("say how the columns of %s are grouped, with %v N or %v FILE", in.displayName, GroupSizeOption, GroupsOption)
		}
		d := &Dataset{Rows: p.rows()}
		return d, l.assignGroups(d, p, src.GroupSize)
	})
}

// readMatrix reads the complete rows of a file.
func (l *loader) readMatrix(in *input, rules matrixRules) (p *rawProblem, err error) {
	p = new(rawProblem)
	if in.rowSource != nil {
		p.matrix, err = l.readNumbers(in, rules)
	} else if err = in.needsTable(IgnoreOption, rules.ignore); err == nil {
		p.matrix, err = numberFrame(in)
	}
	if err == nil && rules.signalLength > 0 && p.matrix.rows == 1 { // as MATLAB and savemat store a vector
		err = p.matrix.asVectors(rules.signalLength)
	}
	if err == nil {
		err = l.keepCompleteRows(p, p.frames())
	}
	return p, err
}

func (l *loader) readNumbers(in *input, rules matrixRules) (*frame, error) {
	t, err := l.openTable(in, l.Header, append([]string{in.selector}, rules.ignore...)...)
	if err != nil {
		return nil, err
	}
	if rules.signalLength == 0 {
		err = t.checkHeader()
	} else if first := t.FirstRow(); t.HeaderAmbiguity() != nil && t.Rows != rules.signalLength && (t.Rows == rules.signalLength+1 || t.Rows == 2 && len(t.Names) == rules.signalLength) {
		in.note("took %s (%s) as a heading", in.rowSource.Position(first.Line), grid.List(first.Cells))
		t, err = l.openTable(in, first.Line)
	}
	if err != nil {
		return nil, err
	}
	columns, err := t.predictors(rules.ignore)
	if err != nil {
		return nil, err
	}
	f := t.newFrame(columns, t.IsText)
	if text := f.labelIndices(); len(text) > 0 {
		if !rules.skipText || !t.HasHeader || len(text) == len(columns) {
			return nil, usage.Messagef("%s: %s holds text, not numbers", in.displayName, grid.List(gather(f.names, text))).
				Advise("recode it, leave it out with %v, or check %v", IgnoreOption, grid.DelimiterOption)
		}
		in.note("left out what holds text and no numbers: %s", grid.List(gather(f.names, text)))
		f.dropColumns(text)
	}
	return f, t.read(f)
}

// dropColumns removes label columns from a frame that has not been read.
func (f *frame) dropColumns(indices []int) {
	columns, labelled := gather(f.tableColumns, complement(indices, len(f.names))), gather(f.tableColumns, f.labelIndices())
	*f = *f.table.newFrame(columns, func(j int) bool { return slices.Contains(labelled, j) })
}
