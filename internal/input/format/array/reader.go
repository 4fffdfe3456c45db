package array

import (
	"cmp"
	"errors"
	"io"
)

// Failure keeps the first error of a series of steps, so that a parser checks it once. The steps that
// follow an error do nothing, and return zeros.
type Failure struct{ Err error }

// Fail records err, which may be nil, and reports whether any step has failed.
func (f *Failure) Fail(err error) bool {
	f.Err = cmp.Or(f.Err, err)
	return f.Err != nil
}

// Reader reads a binary file, and words its errors for the user.
type Reader struct {
	Failure
	Source io.Reader
}

// Next reads n bytes.
func (r *Reader) Next(n int) []byte { return r.readInto(make([]byte, n)) }

func (r *Reader) readInto(data []byte) []byte {
	if r.Err != nil {
		return data
	}
	if _, err := io.ReadFull(r.Source, data); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		r.Err = ErrTruncated
	} else if err != nil {
		r.Err = Damaged("%w", err)
	}
	return data
}

// Finish returns the first error. It reads a decompressor to its end, which is where it tests its checksum.
func (r *Reader) Finish() error {
	const slack = 1 << 20 // far more than any padding
	if r.Err == nil {
		if _, err := io.Copy(io.Discard, io.LimitReader(r.Source, slack)); err != nil {
			return Damaged("%w", err)
		}
	}
	return r.Err
}
