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
func (s Settings) HasPicture() bool { return slices.ContainsFunc(s.SignalFiles, File.isPicture) }

// preparePictures gives a run with a picture its basis, and a square for a group size.
func (s *Settings) preparePictures(config layer) error {
	switch {
	case !s.HasPicture() && config.has(OptionBasis):
		return fmt.Errorf("%s: only a picture has a basis; give %s a .png or a .jpg", config.origin(OptionBasis), OptionSignal)
	case !s.HasPicture():
		return nil
	case len(s.GroupSize) > 1:
		return fmt.Errorf("%s: with a picture, give one size", config.origin(OptionGroupSize))
	}
	s.Basis = cmp.Or(s.Basis, synth.Bases()[0])
	if !config.has(OptionGroupSize) {
		s.GroupSize = []int{pictureGroupSize}
	}
	return nil
}

// readSignals returns the readers' notes.
func (s *Settings) readSignals(config layer) (notes []string, err error) {
	if len(s.SignalFiles) == 0 {
		return nil, nil
	}
	s.supplied.signals = map[synth.Signal]*synth.Signals{}
	for i, file := range s.SignalFiles {
		signals, more, err := s.readSignalFile(file, config)
		if err != nil {
			return nil, err
		}
		s.supplied.signals[synth.Signal(file.Name)], s.SignalFiles[i].Signals = signals, signals.Count()
		notes = append(notes, more...)
	}
	if s.Matrix.IsZero() {
		notes = append(notes, s.fitToSignals(config)...)
	}
	s.supplied.needsK = !config.has(OptionK) && len(s.SignalFiles) == len(s.Signal)
	if s.supplied.needsK {
		s.K = []int{1} // which suits every problem, until chooseK
	}
	return notes, nil
}

func (s Settings) readSignalFile(file File, config layer) (signals *synth.Signals, notes []string, err error) {
	if file.isPicture() {
		signals, err = s.readPicture(file)
	} else {
		var rows *dataset.Rows
		if rows, err = s.readColumns(file, config); err != nil {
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
func (s Settings) readColumns(file File, config layer) (*dataset.Rows, error) {
	if own := s.supplied.matrix; own != nil {
		return dataset.LoadSignals(file.String(), own.Cols())
	}
	size, expected := s.GroupSize[0], s.GroupSize[0]*s.GroupCount[0]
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

func (s Settings) readPicture(file File) (*synth.Signals, error) {
	pixels, err := raster.Read(file.String())
	if err != nil {
		return nil, err
	}
	if len(s.GroupSize) == 0 { // the user's own groups, of the coefficients row by row
		return synth.NewPicture(pixels, s.Basis, 1)
	}
	return synth.NewPicture(pixels, s.Basis, s.GroupSize[0])
}

// fitToSignals takes from the first file what the user has not said of the shape of A.
func (s *Settings) fitToSignals(config layer) (notes []string) {
	file := s.SignalFiles[0]
	entries := s.supplied.signals[synth.Signal(file.Name)].Entries()
	if size := s.GroupSize[0]; !config.has(OptionGroupCount) && entries%size == 0 {
		s.GroupCount = []int{entries / size}
		if file.Signals > entries {
			notes = []string{fmt.Sprintf("took the %d columns of %s as signals of %d entries; transpose it if its rows are the signals", file.Signals, file, entries)}
		}
	}
	if s.HasPicture() && !config.has(OptionM) {
		s.M = []int{max(1, entries/pixelsPerRow)}
	}
	if s.HasPicture() && !config.has(OptionMatrixKind) {
		s.MatrixKind = []synth.Kind{pictureKind}
	}
	return notes
}

// chooseK gives k to a run of valid problems that has none, and whose signals all come from files.
// It is the most groups that are non-zero in a signal, unless a method would be told it.
func (s *Settings) chooseK() error {
	if !s.supplied.needsK {
		return nil
	}
	told := slices.IndexFunc(s.Methods, func(name Method) bool { return s.Lookup(name).Told&(solver.K|solver.Support) != 0 })
	switch usual := Default(s.Mode, s.Protocol).K; {
	case told < 0:
		most := 0
		for _, spec := range s.LargestSpecs() {
			most = max(most, spec.MostActive())
		}
		s.K = []int{most}
	case s.HasPicture() || slices.Max(usual) > s.GroupCount[0]:
		return fmt.Errorf("%s is told %s, so give %s: how many of the %d groups it should keep", s.Methods[told], s.Lookup(s.Methods[told]).Told, OptionK, s.GroupCount[0])
	default:
		s.K = usual
	}
	return nil
}
