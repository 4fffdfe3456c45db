package main

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"grouprecover/internal/input/dataset"
	"grouprecover/internal/output/table"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

// maxProxEntries bounds a file of groups, since every entry is held as text before it is printed.
const maxProxEntries = 10_000_000

// proxGroups are the inputs of prox, all of one size. A complex entry is two adjacent values.
type proxGroups struct {
	ys        [][]float64
	isComplex bool
	rows      []int // of the file; nil for a y from the command line
}

func (g *proxGroups) add(entries []complex128) {
	var y []float64
	for _, z := range entries {
		y = append(y, real(z))
		if g.isComplex {
			y = append(y, imag(z))
		}
	}
	g.ys = append(g.ys, y)
}

func parseGroup(args []string) (g proxGroups, _ error) {
	var entries []complex128
	for field := range strings.SplitSeq(strings.Join(args, ","), ",") {
		words := strings.Fields(field)
		if len(words) == 0 {
			words = []string{""}
		}
		for _, word := range words {
			v, err := prox.ParseFraction(word)
			z := complex(v, 0)
			if err != nil {
				z, err = strconv.ParseComplex(strings.ReplaceAll(word, "j", "i"), 128)
				g.isComplex = true
			}
			if err != nil || cmplx.IsNaN(z) || cmplx.IsInf(z) {
				return g, usage.Errorf("entry %d of y is %q; give finite numbers, such as 1.5,0.64 or 1+2i,-3i", len(entries)+1, word)
			}
			entries = append(entries, z)
		}
	}
	g.add(entries)
	return g, nil
}

func (o *proxFlags) readGroups(a *app, cmd *cobra.Command) (proxGroups, error) {
	o.reading.Stdin = a.stdin
	rows, err := a.loadRows(cmd, func() (*dataset.Rows, error) { return dataset.LoadMatrix(o.input, nil, o.reading) })
	if err != nil {
		return proxGroups{}, err
	}
	m := rows.Matrix
	if float64(m.Rows)*float64(m.Cols) > maxProxEntries {
		return proxGroups{}, usage.Errorf("--input: %s is %d × %d, and the limit is %d entries; split its rows", o.input, m.Rows, m.Cols, maxProxEntries)
	}
	g, entries := proxGroups{isComplex: m.Complex, rows: rows.RowNumbers}, make([]complex128, m.Cols)
	for i := range m.Rows {
		for j := range entries {
			entries[j] = m.At(i, j)
		}
		g.add(entries)
	}
	return g, nil
}

// proxResult is the prox of one group, as JSON has it.
type proxResult struct {
	Penalty        string      `json:"penalty"`
	Nu             float64     `json:"nu"`
	X              []float64   `json:"x"`
	Objective      table.Cell  `json:"objective"`
	Minimizers     [][]float64 `json:"minimizers,omitempty"`
	Step           float64     `json:"step"`
	XImag          []float64   `json:"x_imag,omitempty"`
	MinimizersImag [][]float64 `json:"minimizers_imag,omitempty"`
	Row            int         `json:"row,omitempty"`
	Shape          string      `json:"shape,omitempty"` // NAME=FORMULA, if it is the user's
}

// parts returns the real parts of x, and the imaginary ones if it has any.
func (g proxGroups) parts(x []float64) (re, im []float64) {
	if !g.isComplex {
		return x, nil
	}
	for entry := range slices.Chunk(x, 2) {
		re, im = append(re, entry[0]), append(im, entry[1])
	}
	return re, im
}

// adapt returns the penalty as it acts on these groups.
func (g proxGroups) adapt(p prox.Penalty) prox.Penalty {
	if g.isComplex {
		return prox.Moduli(p)
	}
	return p
}

func (g proxGroups) columns() (names []string) {
	if g.rows != nil {
		names = append(names, "row")
	}
	names = append(names, "objective")
	re, _ := g.parts(g.ys[0])
	for j := range re {
		if name := "x" + strconv.Itoa(j+1); g.isComplex {
			names = append(names, name+"_re", name+"_im")
		} else {
			names = append(names, name)
		}
	}
	return names
}

func (o *proxFlags) print(a *app, p prox.Penalty, g proxGroups) error {
	nu, step := float64(o.nu), float64(o.step)
	operator, t := g.adapt(p).Prox(nu, step), table.New(g.columns()...)
	var results []proxResult
	var ties, minimizers int
	var overflowed bool
	for i, y := range g.ys {
		set := prox.Minimizers(operator, y)
		objective := prox.Objective(g.adapt(p), set[0], y, nu, step)
		if math.IsInf(objective, 0) || math.IsNaN(objective) {
			objective, overflowed = math.NaN(), true
		}
		r, start := proxResult{Penalty: p.String(), Nu: nu, Objective: table.Float(objective), Step: step, Shape: prox.Definition(p)}, []table.Cell{}
		r.X, r.XImag = g.parts(set[0])
		if g.rows != nil {
			r.Row, start = g.rows[i], append(start, table.Int(g.rows[i]))
		}
		if len(set) > 1 && !o.all {
			ties, minimizers, set = ties+1, len(set), set[:1]
		}
		for _, x := range set {
			t.Add(slices.Concat(start, table.Floats(objective), table.Floats(x...))...)
			if o.all {
				re, im := g.parts(x)
				r.Minimizers = append(r.Minimizers, re)
				if g.isComplex {
					r.MinimizersImag = append(r.MinimizersImag, im)
				}
			}
		}
		results = append(results, r)
	}
	if overflowed {
		a.warn("the objective is too large for a float64 and is left blank; x is not affected")
	}
	notes := o.notes(p, g)
	if g.rows != nil {
		if ties > 0 {
			notes = append(notes, fmt.Sprintf("Of these, %d are the sparsest of several minimisers; --all lists them.", ties))
		}
		return a.printResult(results, t, notes...)
	}
	if ties > 0 {
		notes = append(notes, fmt.Sprintf("This is the sparsest of %d minimisers; --all lists them.", minimizers))
	}
	return a.printResult(results[0], t, notes...)
}

func (o *proxFlags) notes(p prox.Penalty, g proxGroups) []string {
	nu, step := float64(o.nu), float64(o.step)
	notes := []string{fmt.Sprintf("Penalty %s, ν = %g", prox.Describe(p), nu)}
	if step != 1 {
		notes[0] += fmt.Sprintf(", step %g", step)
	}
	if hu, ok := p.(prox.Hu); ok {
		notes = append(notes, "Hu's formula is not the prox.")
		if y := g.ys[0]; g.rows == nil && !g.isComplex {
			best := prox.Minimizers(hu.Power.Prox(nu, step), y)[0]
			notes[1] += fmt.Sprintf(" The exact %s gives %.5g, with objective %.5g.", hu.Power, best, prox.Objective(p, best, y, nu, step))
		}
	}
	return notes
}
