package solver

import (
	"fmt"
	"strings"

	"grouprecover/internal/prox"
)

// Method describes a way to recover a signal: one row of the table in package method.
type Method struct {
	Name  string     // as the user spells it, and as it is stored
	Label prox.Label // in a legend, which must also say what it is told
	Told  Told
	Needs Needs
	// Revision changes whenever the results do by more than rounding, so that a stored run never
	// mixes two algorithms. It counts from "1"; for a user's solver it is the file's hash.
	Revision string

	Penalty prox.Penalty // nil for a method that has none
	Params  []Param      // each of their values is another solve
	// FinalOnly says that the method shows no iterates, so that it has no curve to draw.
	FinalOnly bool
	// Ungrouped says that each column is a group, so that k counts the non-zero entries.
	Ungrouped bool
	Sources   Sources // nil but for the user's own code

	// Bytes returns about the most memory that a solver needs, besides the problem's own.
	Bytes func(Shape) float64
	// Methods with one Algorithm share a worker's Solver, which New makes.
	Algorithm string
	New       func() Solver
}

// Sources knows the other files on which the user's code depends, by their paths from its folder.
type Sources interface {
	// Loaded returns the SHA-256 of each that it has loaded so far, or "" for one that it then wrote.
	Loaded() map[string]string
	// Hash returns that of any file, or "" if it cannot be read. It is the same throughout a run.
	Hash(name string) string
}

// Param returns the method's declaration of a parameter, and whether it has one.
func (m Method) Param(name string) (Param, bool) {
	for _, p := range m.Params {
		if p.Name == name {
			return p, true
		}
	}
	return Param{}, false
}

// Takes reports whether the method declares the shared parameter of this name.
func (m Method) Takes(name string) bool {
	p, _ := m.Param(name)
	return p.Shared
}

// Told is a set of facts about the true signal.
type Told uint

// What a method can be told.
const (
	K Told = 1 << iota
	Sigma
	Support
)

// String lists the facts, as in "k and σ". It is empty for none.
func (t Told) String() string {
	var facts []string
	for i, name := range []string{"k", "σ", "the support"} {
		if t&(1<<i) != 0 {
			facts = append(facts, name)
		}
	}
	return strings.Join(facts, " and ")
}

// Needs is what a method must have of A.
type Needs int

// What a method can need. Every method takes complex values and several right-hand sides.
const (
	Products Needs = iota // any linalg.Operator
	Columns               // its entries: a linalg.Dense, alone or repeated
)

// Shape is the size and kind of a problem, before it is made.
type Shape struct {
	Rows, Cols int // of A, in real values: twice its entries where they are complex
	Vectors    int
	Active     int  // about how many of those columns the true signal uses
	Dense      bool // A is given by its entries, and not only by its products
}

// Values returns the number of values in one b and one x.
func (s Shape) Values() float64 { return float64(s.Rows+s.Cols) * float64(s.Vectors) }

// Check returns the reason why the method cannot solve problems of this shape, if there is one.
func (m Method) Check(s Shape) error {
	if m.Needs == Columns && !s.Dense {
		return fmt.Errorf("%s needs the entries of A, and at this size A exists only as a fast transform", m.Name)
	}
	return nil
}
