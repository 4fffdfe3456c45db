// Package usage marks the errors that the user can mend by changing a flag or a file.
// The program exits with status 2 for these, and with status 1 for any other.
package usage

import (
	"errors"
	"fmt"
)

type badUsage struct{ error }

func (m badUsage) Unwrap() error { return m.error }

// Errorf is fmt.Errorf for bad usage or input. The message names the flag, or the
// file and line, and says what to do.
func Errorf(format string, args ...any) error {
	return badUsage{fmt.Errorf(format, args...)}
}

// Wrap marks err as bad usage or input. It returns nil for nil.
func Wrap(err error) error {
	if err == nil {
		return nil
	}
	return badUsage{err}
}

// Is reports whether err, or an error that it wraps, was made by this package.
func Is(err error) bool {
	return errors.As(err, new(badUsage))
}
