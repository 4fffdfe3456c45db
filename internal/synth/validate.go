package synth

import (
	"cmp"
	"fmt"
)

const (
	// MaxEntries is the most real values that a dense A may have: 16 GiB of them.
	MaxEntries = 1 << 31
	// MaxValues is the most real values in x̄ or in b, over all the vectors.
	MaxValues = 1 << 26
)

// Validate returns an error that names the first setting out of range.
func (s Spec) Validate() error {
	for _, check := range []func() error{s.checkRanges, s.checkNames, s.checkSize, s.checkSignals, s.checkMatrix} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

// CheckDense returns an error if A is too large for its dense form.
func (s Spec) CheckDense() error {
	if s.entries() <= MaxEntries {
		return nil
	}
	return fmt.Errorf("m × group-count × group-size is %d × %d × %d, which will not fit in memory as a dense matrix; the limit is %d entries",
		s.M, s.GroupCount, s.GroupSize, int64(MaxEntries)/int64(s.parts()*s.parts()))
}

func (s Spec) checkRanges() error {
	switch {
	case s.M < 1:
		return fmt.Errorf("m is %d; it must be at least 1", s.M)
	case s.GroupCount < 1:
		return fmt.Errorf("group-count is %d; it must be at least 1", s.GroupCount)
	case s.GroupSize < 1:
		return fmt.Errorf("group-size is %d; it must be at least 1", s.GroupSize)
	case s.Vectors < 0:
		return fmt.Errorf("vectors is %d; it must be at least 1", s.Vectors)
	case s.K < 1 || s.K > s.GroupCount:
		return fmt.Errorf("k is %d; it must be from 1 to the group count, %d", s.K, s.GroupCount)
	case !(s.Intra > 0 && s.Intra <= 1):
		return fmt.Errorf("intra is %g; it must be above 0 and at most 1", s.Intra)
	case !(s.Sigma >= 0 && s.Sigma <= 1e100):
		return fmt.Errorf("sigma is %g; it must be from 0 to 1e100", s.Sigma)
	case s.SNR != nil && !(*s.SNR >= -300):
		return fmt.Errorf("snr is %g; it must be at least -300 dB", *s.SNR)
	case s.Trial < 0:
		return fmt.Errorf("trial is %d; it must be at least 0", s.Trial)
	}
	return nil
}

func (s Spec) checkNames() error {
	_, kindErr := ParseKind(cmp.Or(string(s.Kind), families[0].name))
	_, signalErr := ParseSignal(cmp.Or(string(s.Signal), laws[0].name))
	_, noiseErr := ParseNoise(cmp.Or(string(s.Noise), noises[0].name))
	return cmp.Or(kindErr, signalErr, noiseErr)
}

func (s Spec) checkSize() error {
	cols := float64(s.GroupCount) * float64(s.GroupSize) // Cols could overflow
	if s.Matrix != nil || s.Outline != nil {
		cols = float64(s.Cols())
	}
	if most := MaxValues / s.parts(); max(float64(s.M), cols)*float64(s.vectors()) > float64(most) {
		return fmt.Errorf("m is %d, group-count × group-size is %d × %d and vectors is %d, which will not fit in memory; b and x may each have %d entries",
			s.M, s.GroupCount, s.GroupSize, s.vectors(), most)
	}
	if s.Transform() {
		return nil
	}
	return s.CheckDense()
}

func (s Spec) checkMatrix() error {
	family, number := s.family()
	switch own := s.Matrix; {
	case own != nil && (s.M != own.Rows() || s.GroupCount != own.Groups() || s.GroupSize != own.GroupSize()):
		return fmt.Errorf("the matrix has %d rows and %d groups of up to %d columns, but m, group-count and group-size are %d, %d and %d",
			own.Rows(), own.Groups(), own.GroupSize(), s.M, s.GroupCount, s.GroupSize)
	case family.transform != nil && s.M > s.Cols():
		return fmt.Errorf("m is %d, but matrix-kind %s has only %d rows to choose from", s.M, s.Kind, s.Cols())
	case family.name == string(Orthonormal) && s.M > s.Cols():
		return fmt.Errorf("m is %d, but matrix-kind %s can have no more rows than its %d columns", s.M, s.Kind, s.Cols())
	case family.name == sparse && int(number) > s.M:
		return fmt.Errorf("matrix-kind %s needs at least %d rows, but m is %d", s.Kind, int(number), s.M)
	}
	return nil
}

func (s Spec) checkSignals() error {
	switch {
	case s.Signals == nil:
	case s.picture() != nil && s.Signals.Entries() != s.Cols():
		return fmt.Errorf("the picture has %d × %d coefficients, but the matrix has %d columns; the pictures of a run and its matrix must agree in size",
			s.picture().cols, s.picture().rows, s.Cols())
	case s.Matrix == nil && s.Signals.Entries()%s.GroupSize != 0:
		return fmt.Errorf("each column of the signal file is a signal of %d entries, which do not make whole groups of %d; give a group-size that divides them",
			s.Signals.Entries(), s.GroupSize)
	case s.Signals.columns.Rows != s.Cols():
		return fmt.Errorf("each column of the signal file is a signal of %d entries, but the matrix has %d columns; group-count × group-size must equal the first",
			s.Signals.columns.Rows, s.Cols())
	case s.picture() != nil && s.vectors() > 1:
		return fmt.Errorf("vectors is %d, but a picture is one signal; leave it at 1", s.Vectors)
	case s.Signals.columns.Cols < s.vectors():
		return fmt.Errorf("vectors is %d, but the signal file has only %d columns", s.Vectors, s.Signals.columns.Cols)
	case s.Intra != 1:
		return fmt.Errorf("intra is %g, but signals from a file are used whole; leave it at 1", s.Intra)
	}
	return nil
}
