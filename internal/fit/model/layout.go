package model

import (
	"encoding/json"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/fit/regress"
	"grouprecover/internal/input/dataset"
	"grouprecover/internal/output/table"
)

// layout describes one row of x or of a prediction. A row has a value for each response, and a complex
// value is its real and imaginary parts side by side.
type layout struct {
	responses []string
	parts     int
	realOnly  bool // the imaginary parts are all zero, and are not shown
}

func layoutOf(data *dataset.Dataset) layout {
	return layout{responses: data.ResponseNames, parts: data.Matrix.Parts()}
}

// forDisplay returns the layout in which to show the x of a problem, with or without its intercept.
func (l layout) forDisplay(p regress.Problem, withIntercept bool) layout {
	l.realOnly = p.FreeParts() < l.parts && (!withIntercept || !p.Intercept)
	return l
}

// displayed drops the imaginary parts from values, if the layout does not show them.
func (l layout) displayed(values []float64) []float64 {
	if l.realOnly {
		return everyOther(values)
	}
	return values
}

func (l layout) showsComplex() bool { return l.parts == 2 && !l.realOnly }

func (l layout) width() int { return len(l.responses) * l.parts }

// row returns the values of column j in x.
func (l layout) row(x []float64, j int) []float64 { return x[j*l.width():][:l.width()] }

// byRow turns vectors that lie end to end, one for each response, into rows.
func (l layout) byRow(vectors []float64) []float64 {
	if vectors == nil {
		return nil
	}
	rows, height := make([]float64, 0, len(vectors)), len(vectors)/len(l.responses)
	for i := 0; i < height; i += l.parts {
		for vector := range slices.Chunk(vectors, height) {
			rows = append(rows, vector[i:i+l.parts]...)
		}
	}
	return rows
}

// magnitude returns a row as one number to draw: its signed value if it has only one, or else its length.
func (l layout) magnitude(row []float64) float64 {
	if row = l.displayed(row); len(row) == 1 {
		return row[0]
	}
	return floats.Norm(row, 2)
}

func (l layout) magnitudeLabel() string {
	switch {
	case len(l.responses) > 1:
		return "Coefficient's norm over the responses"
	case l.showsComplex():
		return "Modulus of the coefficient"
	}
	return "Coefficient"
}

// headings names a row's values in a table: STEM, or STEM_RESPONSE, with _re and _im if complex.
func (l layout) headings(stem string) []string {
	var names []string
	for _, response := range l.responses {
		name := stem
		if len(l.responses) > 1 {
			name += "_" + response
		}
		if l.showsComplex() {
			names = append(names, name+"_re", name+"_im")
		} else {
			names = append(names, name)
		}
	}
	return names
}

// Coefficients are a fit's numbers as JSON holds them. With several responses the intercept is a
// list and x a list of rows. The imaginary parts are there only for complex data.
type Coefficients struct {
	Intercept     Row     `json:"intercept"`
	X             Matrix  `json:"x"`
	InterceptImag Row     `json:"intercept_imag,omitempty"`
	XImag         *Matrix `json:"x_imag,omitempty"`
}

func (l layout) split(intercepts, x []float64) Coefficients {
	n := len(l.responses)
	if l.parts == 1 {
		return Coefficients{Intercept: intercepts, X: Matrix{x, n}}
	}
	return Coefficients{everyOther(intercepts), Matrix{everyOther(x), n}, everyOther(intercepts[1:]), &Matrix{everyOther(x[1:]), n}}
}

// join undoes split.
func (c Coefficients) join() (intercepts, x []float64) {
	if c.XImag == nil {
		return c.Intercept, c.X.Values
	}
	return interleave(c.Intercept, c.InterceptImag), interleave(c.X.Values, c.XImag.Values)
}

func everyOther(values []float64) (picked []float64) {
	for k := 0; k < len(values); k += 2 {
		picked = append(picked, values[k])
	}
	return picked
}

func interleave(a, b []float64) (both []float64) {
	for k := range a {
		both = append(both, a[k], b[k])
	}
	return both
}

// Row has a number for each response. In JSON a single one stands alone.
type Row = table.OneOrMore[float64]

// Matrix is a Row for each column of the data, end to end.
type Matrix struct {
	Values    []float64
	Responses int
}

// MarshalJSON implements json.Marshaler.
func (m Matrix) MarshalJSON() ([]byte, error) {
	if m.Responses == 1 {
		return json.Marshal(m.Values)
	}
	return json.Marshal(slices.Collect(slices.Chunk(m.Values, m.Responses)))
}

// UnmarshalJSON implements json.Unmarshaler.
func (m *Matrix) UnmarshalJSON(text []byte) error {
	var rows []Row
	if err := json.Unmarshal(text, &rows); err != nil {
		return err
	}
	*m = Matrix{}
	for _, row := range rows {
		if len(row) != len(rows[0]) {
			return errors.New("the rows of x differ in length")
		}
		m.Values, m.Responses = append(m.Values, row...), len(row)
	}
	return nil
}
