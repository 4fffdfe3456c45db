package model

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"grouprecover/internal/fit/loss"
	"grouprecover/internal/input/dataset"
	"grouprecover/internal/input/textenc"
	"grouprecover/internal/usage"
)

const (
	// FormatVersion is the latest format of a saved fit. It rises with any change that an older program
	// would misread.
	FormatVersion = 2
	// FitFile is the name of the saved fit in the folder that solve writes.
	FitFile = "fit.json"
	// maxFitBytes is the size of the largest saved fit that Load reads.
	maxFitBytes = 1 << 30
)

// Load reads a saved fit from a file, or from the folder that holds it.
func Load(path string) (*Model, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, FitFile)
	}
	m, err := load(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("%w; give the folder that 'solve %v' wrote", pathErr.Err, OutOption)
	}
	if err != nil {
		return nil, usage.Errorf("%s: %w", path, err)
	}
	return m, nil
}

func load(path string) (*Model, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	if info, err := file.Stat(); err == nil && info.Size() > maxFitBytes {
		return nil, errors.New("it is larger than the limit for a saved fit, 1 GiB")
	}
	var text json.RawMessage
	var head struct {
		FormatVersion int `json:"format_version"`
	}
	// Whatever fails here leaves the version at 0.
	_ = json.NewDecoder(textenc.Unmarked(io.LimitReader(file, maxFitBytes))).Decode(&text)
	_ = json.Unmarshal(text, &head)
	switch {
	case head.FormatVersion > FormatVersion:
		return nil, fmt.Errorf("the fit has format version %d, and this program reads up to %d; use a newer grouprecover", head.FormatVersion, FormatVersion)
	case head.FormatVersion < 1:
		return nil, fmt.Errorf("this is not a saved fit, or not a whole one; make one with 'solve %v DIR', and name it before the data", OutOption)
	}
	m := Model{Coefficients: Coefficients{Intercept: Row{0}}}
	if err = json.Unmarshal(text, &m); err == nil {
		err = m.check()
	}
	if err != nil {
		return nil, fmt.Errorf("the fit is damaged: %w", err)
	}
	return &m, nil
}

// oldestFormatVersion returns the oldest format that holds the fit, so that the most programs can read it.
func (m *Model) oldestFormatVersion() int {
	if m.Responses != nil || m.XImag != nil || m.Factors != nil || m.HasOffset || m.loss.Responses() == loss.Counts {
		return 2
	}
	return 1
}

// check refuses a fit that would make a prediction fail, and looks up its loss.
func (m *Model) check() (err error) {
	n, responses := len(m.Columns), len(m.layout().responses)
	switch {
	case n == 0 || responses == 0 || len(m.X.Values) != n*responses:
		return fmt.Errorf("it has %d coefficients for %d columns", len(m.X.Values), n)
	case m.X.Responses != responses || len(m.Intercept) != responses:
		return fmt.Errorf("x and the intercept are not those of %d responses", responses)
	case m.XImag != nil && (len(m.XImag.Values) != n*responses || len(m.InterceptImag) != responses):
		return errors.New("its real and imaginary parts differ in shape")
	case slices.ContainsFunc(m.Factors, func(f dataset.Factor) bool { return f.First < 0 || len(f.Levels) == 0 || f.First > n-len(f.Levels) }):
		return errors.New("the levels of a factor are not among its columns")
	}
	if m.loss, err = loss.Parse(m.Loss); err != nil {
		return err
	}
	classes := m.loss.Responses() == loss.Classes
	if classes && (len(m.Levels) != 2 || m.layout().width() > 1) || !classes && m.Levels != nil {
		return fmt.Errorf("it has %d levels for the %s loss", len(m.Levels), m.Loss)
	}
	return nil
}
