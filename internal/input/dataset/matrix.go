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

// LoadSignals reads a file whose columns are signals, or whose one row is a signal. entries is how
// long a signal should be, which is all that shows whether a first row such as 0,1,2 is names. The
// caller must still check the length.
func LoadSignals(file string, entries int) (*Rows, error) {
	return loadMatrix(file, Options{advice: runAdvice}, matrixRules{skipText: true, entries: entries})
}

type matrixRules struct {
	ignore   []string
	skipText bool // a column of text is no error
	entries  int  // of a signal; 0 for any other matrix
}

func loadMatrix(file string, options Options, rules matrixRules) (*Rows, error) {
	return run(options, func(l *loader) (*Rows, error) {
		in, err := l.openMatrix(file)
		if err != nil {
			return nil, err
		}
		p, kept, err := l.readMatrix(in, rules)
		if err != nil {
			return nil, err
		}
		return new(p.rows(kept)), nil
	})
}

// LoadDesign reads a matrix and the groups of its columns, with no response. Of src it uses
// Matrix, Groups, GroupSize and Options. An archive with no NAME gives its A and its groups.
func LoadDesign(src Source) (*Dataset, error) {
	src.advice = runAdvice
	return run(src.Options, func(l *loader) (*Dataset, error) {
		in, err := l.open(src.Matrix, l.Delimiter)
		if err != nil {
			return nil, err
		}
		groups := in.member("groups")
		if in.part == "" {
			matrix, _, _ := in.problem()
			in = cmp.Or(matrix, in.member("A"), in)
		}
		p, kept, err := l.readMatrix(in, matrixRules{})
		if err != nil {
			return nil, err
		}
		if p.grouping, err = l.readGroups(src, groups, p.matrix); err != nil {
			return nil, err
		}
		if p.grouping == nil && src.GroupSize <= 0 {
			return nil, fmt.Errorf("say how the columns of %s are grouped, with %v N or %v FILE", in.label, GroupSizeOption, GroupsOption)
		}
		d := &Dataset{Rows: p.rows(kept)}
		return d, l.assignGroups(d, p, src.GroupSize)
	})
}

// readMatrix reads the complete rows of a file.
func (l *loader) readMatrix(in *input, rules matrixRules) (p *parts, kept []int, err error) {
	p = new(parts)
	if in.rows != nil {
		p.matrix, err = l.readNumbers(in, rules)
	} else if err = in.needsTable(IgnoreOption, rules.ignore); err == nil {
		p.matrix, err = numberFrame(in)
	}
	if err == nil && rules.entries > 0 && p.matrix.rows == 1 { // as MATLAB and savemat store a vector
		err = p.matrix.asVectors(rules.entries)
	}
	if err == nil {
		kept, err = l.complete(p.frames())
	}
	return p, kept, err
}

func (l *loader) readNumbers(in *input, rules matrixRules) (*frame, error) {
	t, err := l.openTable(in, l.Header, append([]string{in.part}, rules.ignore...)...)
	if err != nil {
		return nil, err
	}
	if rules.entries == 0 {
		err = t.checkHeader()
	} else if first := t.FirstRow(); t.Doubt() != nil && t.Rows != rules.entries && (t.Rows == rules.entries+1 || t.Rows == 2 && len(t.Names) == rules.entries) {
		in.note("took %s (%s) as a heading", in.rows.Place(first.Line), grid.List(first.Cells))
		t, err = l.openTable(in, first.Line)
	}
	if err != nil {
		return nil, err
	}
	columns, err := t.predictors(rules.ignore)
	if err != nil {
		return nil, err
	}
	f := t.frame(columns, t.IsText)
	if text := f.wordColumns(); len(text) > 0 {
		if !rules.skipText || !t.HasHeader || len(text) == len(columns) {
			return nil, usage.Messagef("%s: %s holds text, not numbers", in.label, grid.List(pick(f.names, text))).
				Advise("recode it, leave it out with %v, or check %v", IgnoreOption, grid.DelimiterOption)
		}
		in.note("left out what holds text and no numbers: %s", grid.List(pick(f.names, text)))
		f.leaveOut(text)
	}
	return f, t.read(f)
}

// leaveOut removes some columns of labels from a frame that is yet to be read.
func (f *frame) leaveOut(places []int) {
	var columns []int
	isWords := map[int]bool{}
	for k, j := range f.columns {
		if _, found := slices.BinarySearch(places, k); !found {
			columns = append(columns, j)
			isWords[j] = f.isWords(k)
		}
	}
	*f = *f.table.frame(columns, func(j int) bool { return isWords[j] })
}
