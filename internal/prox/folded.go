package prox

// maxGamma keeps γ's square finite. MCP and SCAD are a norm long before it.
const maxGamma = 1e100

// folded is the shape that MCP and SCAD share: λ²·φ(t/λ), where the slope of φ is 1 up to the
// knee, falls in a line to 0 at γ, and stays there. It is not linear in λ.
type folded struct{ knee, gamma float64 }

func (f *shapeFamily) isFolded() bool { return f.letter == "γ" }

func (folded) units(lambda float64) (unit, slope float64) { return lambda, lambda }

func (s folded) value(u float64) float64 {
	switch {
	case u <= s.knee:
		return u
	case u < s.gamma:
		return u - (u-s.knee)*(u-s.knee)/(2*(s.gamma-s.knee))
	}
	return (s.gamma + s.knee) / 2
}

func (s folded) derivatives(u float64) (first, second float64) {
	switch width := s.gamma - s.knee; {
	case u < s.knee:
		return 1, 0
	case u < s.gamma:
		return (s.gamma - u) / width, -1 / width
	}
	return 0, 0
}

func (s folded) concavity(u float64) float64 {
	if u < s.gamma {
		return 1 / (s.gamma - s.knee)
	}
	return 0
}

func (s folded) appendMinima(minima []float64, r, w float64) []float64 {
	switch width := s.gamma - s.knee; {
	case r > max(s.gamma, s.knee+w): // J falls all the way to r
		return appendPositive(minima, r)
	case w < width: // J is convex, and this is the firm threshold
		return appendPositive(minima, max(r-w, min(r, (r*width-w*s.gamma)/(width-w))))
	case r >= s.gamma: // J is concave between the knee and γ, so a minimum lies to one side
		return appendPositive(appendPositive(minima, r-w), r)
	}
	return appendPositive(minima, r-w)
}
