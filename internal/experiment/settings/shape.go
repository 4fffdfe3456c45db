package settings

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"grouprecover/internal/prox"
)

// shapeList is the setting that defines the user's shapes by their formulas.
type shapeList struct{}

// A comma starts the next shape only before NAME=, since min(t,1) has one too.
var nextShape = regexp.MustCompile(`,[^,=()]+=`)

func (shapeList) Choices() []string      { return nil }
func (shapeList) text(r *Request) string { return strings.Join(r.Shapes, ",") }

func (shapeList) set(r *Request, text string) error {
	shapes, err := prox.NewShapes(splitEntries(text, nextShape))
	r.Shapes = shapes.Definitions()
	return err
}

func (shapeList) valid(r *Request) bool {
	_, err := prox.NewShapes(r.Shapes)
	return err == nil
}

func (shapeList) join(r, earlier *Request) {
	for _, definition := range earlier.Shapes {
		if !slices.ContainsFunc(r.Shapes, func(ours string) bool { return shapeName(ours) == shapeName(definition) }) {
			r.Shapes = append(slices.Clip(r.Shapes), definition)
		}
	}
}

func shapeName(definition string) string {
	name, _, _ := strings.Cut(definition, "=")
	return name
}

// dropUnusedShapes removes the shapes that none of the methods has.
func (r *Request) dropUnusedShapes() (warnings []string) {
	var used []string
	for _, definition := range r.Shapes {
		hasShape := func(name Method) bool {
			m, _ := r.lookup(string(name), false) // the tuned protocol refuses shapes later, and says why
			return prox.Definition(m.Penalty) == definition
		}
		if slices.ContainsFunc(r.Methods, hasShape) {
			used = append(used, definition)
		} else {
			name := shapeName(definition)
			warnings = append(warnings, fmt.Sprintf("no method has the shape %s, so it is not run; add 1:%[1]s or 2:%[1]s to %s", name, OptionMethod))
		}
	}
	r.Shapes = used
	return warnings
}
