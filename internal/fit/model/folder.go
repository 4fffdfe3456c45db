package model

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"

	"grouprecover/internal/input/format/npy"
	"grouprecover/internal/output/atomicfile"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/output/table"
	"grouprecover/internal/usage"
)

// The settings that this package's messages name.
const (
	OutOption   usage.Option = "out"
	ForceOption usage.Option = "force"
)

// The files of solve and of path. They have no name in common, so one folder can hold both.
var (
	SolutionFiles = slices.Concat([]string{FitFile, "coefficients.csv", "coefficients.npy", "scores.csv"}, figureFiles("coefficients"), figureFiles("scores"))
	PathFiles     = append(figureFiles("path"), "path.csv", "path-coefficients.csv")
)

func figureFiles(stem string) (names []string) {
	for _, format := range chart.Pictures {
		names = append(names, format.File(stem))
	}
	return names
}

// Prepare makes the folder, and unless force is set refuses one that holds any of the files.
func Prepare(dir string, files []string, force bool) error {
	for _, name := range files {
		path := filepath.Join(dir, name)
		if _, err := os.Lstat(path); err == nil && !force {
			return usage.Errorf("%s exists; choose another %v, or pass %v to replace it", path, OutOption, ForceOption)
		}
	}
	return usage.Wrap(atomicfile.PrepareDir(dir))
}

// fileWriters maps a file's name to the function that writes it.
type fileWriters map[string]func(io.Writer) error

func (c fileWriters) addTable(name string, t *table.Table) {
	c[name] = func(w io.Writer) error { return t.Write(w, table.CSV) }
}

func (c fileWriters) addFigure(stem string, figure chart.Figure) {
	for _, format := range chart.Pictures {
		c[format.File(stem)] = func(w io.Writer) error { return figure.Write(w, format, chart.Size{}) }
	}
}

// save writes each of the files that has a writer, and removes the others, which an earlier result may
// have left. Once begun it ignores cancellation, so that the folder never mixes two results.
func (c fileWriters) save(ctx context.Context, dir string, files []string) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	for _, name := range files {
		if err := atomicfile.WriteOrRemove(filepath.Join(dir, name), c[name]); err != nil {
			return err
		}
	}
	return nil
}

// Save writes the fit, its coefficients and its figures to a prepared folder.
func (s *Solution) Save(ctx context.Context, dir string) error {
	c := fileWriters{
		FitFile:            func(w io.Writer) error { return table.WriteJSON(w, s.Model) },
		"coefficients.npy": func(w io.Writer) error { return npy.Write(w, s.array()) },
	}
	c.addTable("coefficients.csv", s.coefficients(false))
	c.addFigure("coefficients", s.stemFigure())
	if s.Scores != nil {
		c.addTable("scores.csv", s.curveTable())
		c.addFigure("scores", s.curveFigure())
	}
	return c.save(ctx, dir, SolutionFiles)
}

// array is x in its own shape and type: n or n × L, real or complex.
func (s *Solution) array() npy.Value {
	shape := []int{len(s.Columns)}
	if s.Responses != nil {
		shape = append(shape, len(s.Responses))
	}
	l := s.layout().forDisplay(s.problem, false)
	x := l.displayed(s.x)
	return npy.Numbers(shape, l.showsComplex(), func(k int) float64 { return x[k] })
}

// Save writes the path's table, coefficients and figure to a prepared folder.
func (p *Path) Save(ctx context.Context, dir string) error {
	c := fileWriters{}
	t, _ := p.Printout(table.CSV)
	c.addTable("path.csv", t)
	c["path-coefficients.csv"] = p.writeCoefficients
	c.addFigure("path", p.figure())
	return c.save(ctx, dir, PathFiles)
}
