package settings

import (
	"cmp"
	"fmt"
	"slices"

	"grouprecover/internal/input/dataset"
	"grouprecover/internal/input/format/raster"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/synth"
)

// The defaults for a picture. Its size rules out the paper's m, and usually a dense matrix.
const (
	pictureGroupSize = 4
	pictureKind      = synth.DCT
	pixelsPerRow     = 4 // of A, which is the paper's ratio
)

func (f File) isPicture() bool { return raster.HasExtension(f.Path) }

// HasPicture reports whether a signal of the run is a picture.
func (r Request) HasPicture() bool { return slices.ContainsFunc(r.SignalFiles, File.isPicture) }

// preparePictures gives a run with a picture its basis, and a square for a group size.
func (r *Request) preparePictures(config layer) error {
	switch {
	case !r.HasPicture() && config.has(OptionBasis):
		return fmt.Errorf("%s: only a picture has a basis; give %s a %s", config.origin(OptionBasis), OptionSignal, raster.Formats)
	case !r.HasPicture():
		return nil
	case len(r.GroupSize) > 1:
		return fmt.Errorf("%s: with a picture, give one size", config.origin(OptionGroupSize))
	}
	r.Basis = cmp.Or(r.Basis, synth.Bases()[0])
	if !config.has(OptionGroupSize) {
		r.GroupSize = []int{pictureGroupSize}
	}
	return nil
}

// readSignals returns the readers' notes.
func (r *Request) readSignals(config layer) (notes []string, err error) {
	if len(r.SignalFiles) == 0 {
		return nil, nil
	}
	r.supplied.signals = map[synth.Signal]*synth.Signals{}
	for i, file := range r.SignalFiles {
		signals, more, err := r.readSignalFile(file, config)
		if err != nil {
			return nil, err
		}
		r.supplied.signals[synth.Signal(file.Name)], r.SignalFiles[i].Signals = signals, signals.Count()
		notes = append(notes, more...)
	}
	if r.Matrix.IsZero() {
		notes = append(notes, r.fitToSignals(config)...)
	}
	r.supplied.needsK = !config.has(OptionK) && len(r.SignalFiles) == len(r.Signal)
	if r.supplied.needsK {
		r.K = []int{1} // which suits every problem, until chooseK
	}
	return notes, nil
}

func (r Request) readSignalFile(file File, config layer) (signals *synth.Signals, notes []string, err error) {
	if file.isPicture() {
		signals, err = r.readPicture(file)
	} else {
		var rows *dataset.Rows
		if rows, err = r.readColumns(file, config); err != nil {
			return nil, nil, err // which names the file
		}
		signals, err = synth.NewSignals(rows.Matrix)
		notes = rows.Notes
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", file, err)
	}
	return signals, notes, nil
}

// readColumns reads a file of numbers. Only the length of a signal shows whether a first row such
// as 0,1,2 is a heading. Where the user has not fixed that length, the groups must come out whole.
func (r Request) readColumns(file File, config layer) (*dataset.Rows, error) {
	if own := r.supplied.matrix; own != nil {
		return dataset.LoadSignals(file.String(), own.Cols())
	}
	size, expected := r.GroupSize[0], r.GroupSize[0]*r.GroupCount[0]
	rows, err := dataset.LoadSignals(file.String(), expected)
	if err != nil || config.has(OptionGroupCount) {
		return rows, err
	}
	entries := rows.Matrix.Rows
	if entries == expected || entries == 1 || (entries-1)%size != 0 {
		return rows, nil
	}
	headed, err := dataset.LoadSignals(file.String(), entries-1)
	if err == nil && size == 1 && headed.Matrix.Rows < entries {
		return nil, fmt.Errorf("%s: its first row may be a heading; give %s %d if it is, and %d if it is data", file, OptionGroupCount, entries-1, entries)
	}
	return headed, err
}

func (r Request) readPicture(file File) (*synth.Signals, error) {
	pixels, err := raster.Read(file.String())
	if err != nil {
		return nil, err
	}
	if len(r.GroupSize) == 0 { // the user's own groups, of the coefficients row by row
		return synth.NewPicture(pixels, r.Basis, 1)
	}
	return synth.NewPicture(pixels, r.Basis, r.GroupSize[0])
}

// fitToSignals takes from the first file what the user has not said of the shape of A.
func (r *Request) fitToSignals(config layer) (notes []string) {
	file := r.SignalFiles[0]
	entries := r.supplied.signals[synth.Signal(file.Name)].Entries()
	if size := r.GroupSize[0]; !config.has(OptionGroupCount) && entries%size == 0 {
		r.GroupCount = []int{entries / size}
		if file.Signals > entries {
			notes = []string{fmt.Sprintf("took the %d columns of %s as signals of %d entries; transpose it if its rows are the signals", file.Signals, file, entries)}
		}
	}
	if r.HasPicture() && !config.has(OptionM) {
		r.M = []int{max(1, entries/pixelsPerRow)}
	}
	if r.HasPicture() && !config.has(OptionMatrixKind) {
		r.MatrixKind = []synth.Kind{pictureKind}
	}
	return notes
}

// hasFileK reports whether each signal file has its own k.
func (r Request) hasFileK() bool {
	return len(r.SignalFiles) == len(r.Signal) && len(r.Signal) > 0 && !slices.ContainsFunc(r.SignalFiles, func(f File) bool { return f.K == 0 })
}

// chooseK gives k to a request of valid problems that has none, and whose signals all come from
// files. Each file has its own, the most groups that are non-zero in it, unless a method would be told it.
func (r *Request) chooseK() (warnings []string, err error) {
	if !r.supplied.needsK {
		return nil, nil
	}
	told := slices.IndexFunc(r.Methods, func(name Method) bool { return r.Lookup(name).Told&(solver.K|solver.Support) != 0 })
	files := slices.Clone(r.SignalFiles)
	for i, file := range files {
		files[i].K = 0
		for _, p := range r.LargestPoints() {
			if told < 0 && string(p.Signal) == file.Name {
				files[i].K = max(files[i].K, r.Spec(Problem{Point: p}).MostActive())
			}
		}
	}
	r.SignalFiles = files
	if told < 0 {
		return nil, r.listWholeNumbers()
	}
	name, usual := r.Methods[told], Default(r.Mode, r.Protocol).K
	if r.HasPicture() || slices.Max(usual) > r.GroupCount[0] {
		return nil, fmt.Errorf("%s is told %s, so give %s: how many of the %d groups it should keep", name, r.Lookup(name).Told, OptionK, r.GroupCount[0])
	}
	r.K = usual
	return []string{fmt.Sprintf("%s is told %s, and k = %s is only the default, not that of the signals; give %s",
		name, r.Lookup(name).Told, FormatCounts(usual), OptionK)}, nil
}
