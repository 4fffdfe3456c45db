package prox

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"grouprecover/internal/prox/formula"
	"grouprecover/internal/usage"
)

// ShapeOption defines a shape by its formula. It may be repeated, and is never split at commas.
const ShapeOption usage.Option = "shape"

// ShapeHelp is the help of that option.
const ShapeHelp = "`NAME=FORMULA`: a shape of your own for P:NAME:C, as in 'erf=erf(t)'; may be repeated"

// Shapes is the user's shapes, beside the built-in ones. Its zero value has only the built-in ones.
type Shapes struct{ own []*shapeFamily }

// NewShapes reads definitions of the form NAME=FORMULA. Reading one again costs only its parsing.
func NewShapes(definitions []string) (Shapes, error) {
	var s Shapes
	for _, definition := range definitions {
		name, text, ok := strings.Cut(definition, "=")
		if !ok {
			return Shapes{}, usage.Errorf("%s %.40q is not of the form NAME=FORMULA, such as 'erf=erf(t)'", ShapeOption, definition)
		}
		name = strings.ToLower(strings.TrimSpace(name))
		if err := checkShapeName(name); err != nil {
			return Shapes{}, usage.Errorf("%s: the name %.40q %w", ShapeOption, name, err)
		}
		phi, err := formula.Compile(text)
		if err != nil {
			return Shapes{}, usage.Errorf("%s %s: %w", ShapeOption, name, err)
		}
		switch i := slices.IndexFunc(s.own, named(name)); {
		case i < 0:
			s.own = append(s.own, ownFamily(name, phi))
		case s.own[i].formula != phi.String():
			return Shapes{}, usage.Errorf("%s %s is both %s and %s; give each a name of its own", ShapeOption, name, s.own[i].formula, phi)
		}
	}
	return s, nil
}

func named(name string) func(*shapeFamily) bool {
	return func(f *shapeFamily) bool { return f.name == name }
}

var shapeName = regexp.MustCompile(`^[a-z][a-z0-9_-]{0,31}$`)

func checkShapeName(name string) error {
	_, notNumber := strconv.ParseFloat(name, 64) // inf and nan are numbers
	switch {
	case !shapeName.MatchString(name):
		return errors.New("must be a letter and then up to 31 letters, digits, - or _")
	case notNumber == nil || slices.Contains([]string{"hu", "sgl", "ungrouped"}, name) || slices.ContainsFunc(shapes, named(name)):
		return fmt.Errorf("already has a meaning; choose another, such as my-%s", name)
	}
	return nil
}

// ownFamilies maps NAME=FORMULA to its *shapeFamily, so that penalties with one definition are ==.
var ownFamilies sync.Map

func ownFamily(name string, phi *formula.Function) *shapeFamily {
	f := withScale(name, func(c scale) shape { return formulaShape{c, phi} })
	f.formula = phi.String()
	known, _ := ownFamilies.LoadOrStore(f.definition(), f)
	return known.(*shapeFamily)
}

func (f *shapeFamily) definition() string { return f.name + "=" + f.formula }

// Definitions returns each of the user's shapes as NAME=FORMULA, in canonical form.
func (s Shapes) Definitions() (list []string) {
	for _, f := range s.own {
		list = append(list, f.definition())
	}
	return list
}

// Formula returns the canonical text of a penalty's formula, or "" if the penalty is built in.
func Formula(p Penalty) string {
	if s, ok := p.(shaped); ok {
		return s.family.formula
	}
	return ""
}

// Definition returns the NAME=FORMULA that a penalty needs, or "" if the penalty is built in.
func Definition(p Penalty) string {
	if Formula(p) == "" {
		return ""
	}
	return p.(shaped).family.definition()
}

// Describe spells a penalty for a reader, with its formula if it has one.
func Describe(p Penalty) string {
	if Formula(p) == "" {
		return fmt.Sprint(p)
	}
	return fmt.Sprintf("%s (%s)", p, Definition(p))
}

// withFormula returns the family of a built-in shape, which is compiled when it is first used.
func withFormula(name, text string) *shapeFamily {
	phi := sync.OnceValue(func() *formula.Function {
		phi, err := formula.Compile(text)
		if err != nil {
			panic(err)
		}
		return phi
	})
	return withScale(name, func(c scale) shape { return formulaShape{c, phi()} })
}

// formulaShape is λ·φ(t/C) for a compiled φ.
type formulaShape struct {
	scale
	phi *formula.Function
}

func (s formulaShape) value(u float64) float64     { return s.phi.Value(u) }
func (s formulaShape) concavity(u float64) float64 { return s.phi.Concavity(u) }

func (s formulaShape) derivatives(u float64) (first, second float64) { return s.phi.Derivatives(u) }

func (s formulaShape) appendMinima(minima []float64, r, w float64) []float64 {
	return s.phi.AppendMinima(minima, r, w)
}
