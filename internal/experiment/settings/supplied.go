package settings

import (
	"fmt"
	"slices"
	"strings"

	"grouprecover/internal/input/dataset"
	"grouprecover/internal/input/format/raster"
	"grouprecover/internal/method/external"
	"grouprecover/internal/synth"
	"grouprecover/internal/usage"
)

// supplied is what the user's files hold. Only Resolve reads them: a stored run is reported and
// merged without.
type supplied struct {
	matrix  *synth.Matrix
	signals map[synth.Signal]*synth.Signals
	needsK  bool // no k was given, and every signal is a file

	generator *external.Generator
	samples   []synth.Spec // of some problems that it drew, without their values
}

// leftToFiles lists the settings of an embedded config that give way to the files which flags name.
func leftToFiles(config string, flags layer) (options []usage.Option) {
	if flags.has(OptionMatrix) {
		options = append(options, OptionGroupSize)
	}
	for _, entry := range splitSignals(flags[OptionSignal].text) {
		entry = strings.TrimSpace(entry)
		if entry != "" && !synth.NamesSignal(entry) {
			options = append(options, OptionGroupCount)
		}
		if raster.HasExtension(entry) {
			options = append(options, OptionGroupSize)
		}
		if raster.HasExtension(entry) && config == DefaultConfig {
			options = append(options, OptionM, OptionMatrixKind)
		}
	}
	return options
}

func (r *Request) hashFiles(config layer) error {
	for _, f := range r.files() {
		if err := f.locate(config[f.option].dir); err != nil {
			return fmt.Errorf("%s: %w", config.origin(f.option), err)
		}
	}
	return nil
}

// readFiles hashes the run's files and reads its matrix and signals. It returns the readers' notes.
func (r *Request) readFiles(config layer) (notes []string, err error) {
	if err := r.hashFiles(config); err != nil {
		return nil, err
	}
	if err := r.preparePictures(config); err != nil {
		return nil, err
	}
	switch {
	case !r.Matrix.IsZero():
		if notes, err = r.readMatrix(config); err != nil {
			return nil, err
		}
	case !r.Groups.IsZero():
		return nil, fmt.Errorf("%s: only your own %s can have a file of groups", config.origin(OptionGroups), OptionMatrix)
	case r.Normalize:
		return nil, fmt.Errorf("%s: it scales the columns of your own %s, and the run has none; leave it out", config.origin(OptionNormalize), OptionMatrix)
	}
	more, err := r.readSignals(config)
	return append(notes, more...), err
}

// readMatrix takes the shape of the problems from the user's matrix.
func (r *Request) readMatrix(config layer) (notes []string, err error) {
	source := dataset.Source{Matrix: r.Matrix.String(), Groups: r.Groups.String()}
	switch {
	case !config.has(OptionGroupSize) && (!r.HasPicture() || !r.Groups.IsZero()):
		r.GroupSize = nil
	case len(r.GroupSize) > 1:
		return nil, fmt.Errorf("%s: with %s, give one size", config.origin(OptionGroupSize), OptionMatrix)
	default:
		source.GroupSize = r.GroupSize[0]
	}
	design, err := dataset.LoadDesign(source)
	if err != nil {
		return nil, err
	}
	matrix, err := synth.NewMatrix(design.Matrix, design.Group)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Matrix, err)
	}
	for _, size := range []struct {
		option usage.Option
		list   *[]int
		own    int
	}{{OptionM, &r.M, matrix.Rows()}, {OptionGroupCount, (*[]int)(&r.GroupCount), matrix.Groups()}} {
		if e, given := config[size.option]; given && (!slices.Equal(*size.list, []int{size.own}) || size.option == OptionM && r.MPercent != nil) {
			return nil, fmt.Errorf("%s: it is %d for %s; leave it out", e.origin, size.own, r.Matrix)
		}
		*size.list = []int{size.own}
	}
	if r.N != nil && !slices.Equal(r.N, []int{matrix.Cols()}) {
		return nil, fmt.Errorf("%s: it is %d for %s; leave it out", config.origin(OptionN), matrix.Cols(), r.Matrix)
	}
	r.supplied.matrix, r.MatrixKind, r.N = matrix, nil, nil
	if r.Normalize {
		matrix.Normalize()
	}
	if warning := UnevenColumns(r.Matrix.String(), matrix, OptionNormalize.String()+" gives every column the length 1"); warning != "" {
		return append(design.Notes, warning), nil
	}
	return design.Notes, nil
}
