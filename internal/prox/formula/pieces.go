package formula

import (
	"math"
	"slices"
)

// The minima of w·φ(u) + ½(u − r)² are the roots at which g(u) = u + w·φ′(u) − r rises. Where φ″ is
// monotonic, g is convex or concave, and has at most one such root.

// piece is an interval on which φ″ is monotonic, or the narrowest of intervals about a kink.
type piece struct {
	low, high           float64
	lowSlope, highSlope float64 // φ′ at the ends
	convex              bool    // φ″ rises, so g is convex; otherwise g is concave
	// The greatest −φ″ from the low end on, and from the high end on.
	concavity, laterConcavity float64
	// rough is set where φ″ at a point does not bound the rest of the piece: at a kink, or where
	// rounding hides φ″.
	rough bool
}

// cut returns the pieces that cover [0, ∞), from the samples of a survey.
func (f *Function) cut(samples []sample) []piece {
	var pieces []piece
	add := func(low, high float64, convex bool) {
		if low < high {
			pieces = append(pieces, f.newPiece(low, high, convex, samples))
		}
	}
	start := 0
	for i := 1; i <= len(samples); i++ {
		if i == len(samples) || samples[i].afterKink {
			f.cutSmooth(samples[start:i], add)
			if start = i; i < len(samples) {
				add(samples[i-1].t, samples[i].t, true)
			}
		}
	}
	last := &pieces[len(pieces)-1]
	pieces[0].low, last.high = 0, math.Inf(1)
	later := 0.0
	for i := range slices.Backward(pieces) {
		pieces[i].laterConcavity, later = later, max(later, pieces[i].concavity)
		pieces[i].concavity = later
	}
	return pieces
}

func (f *Function) newPiece(low, high float64, convex bool, samples []sample) piece {
	lowSlope, lowSecond := f.Derivatives(low)
	highSlope, highSecond := f.Derivatives(high)
	atEnds := max(0, -lowSecond, -highSecond)
	concavity := max(atEnds, (lowSlope-highSlope)/(high-low)) // the mean is vast across a kink
	for _, s := range samples {
		if low <= s.t && s.t <= high {
			concavity = max(concavity, s.second.err-s.second.v)
		}
	}
	return piece{low: low, high: high, lowSlope: lowSlope, highSlope: highSlope, convex: convex, concavity: concavity, rough: concavity > atEnds*(1+1e-12)}
}

// cutSmooth cuts a stretch without kinks at the turning points of φ″. A turn counts only once φ″ has
// moved back from its extreme by more than rounding.
func (f *Function) cutSmooth(samples []sample, add func(low, high float64, convex bool)) {
	// The samples with the greatest lower bound and the least upper bound on φ″, since the last turn.
	peak, trough := 0, 0
	lower := func(i int) float64 { return samples[i].second.v - samples[i].second.err }
	upper := func(i int) float64 { return samples[i].second.v + samples[i].second.err }
	low, direction := samples[0].t, 0.0
	turnAt := func(i int) {
		if direction != 0 {
			turn := f.turningPoint(max(low, samples[max(i-1, 0)].t), samples[i+1].t, direction)
			add(low, turn, direction > 0)
			low = turn
		}
	}
	for i := range samples {
		if direction >= 0 && upper(i) < lower(peak) {
			turnAt(peak)
			direction, trough = -1, i
		} else if direction <= 0 && lower(i) > upper(trough) {
			turnAt(trough)
			direction, peak = 1, i
		}
		if lower(i) > lower(peak) {
			peak = i
		}
		if upper(i) < upper(trough) {
			trough = i
		}
	}
	add(low, samples[len(samples)-1].t, direction >= 0)
}

// turningPoint returns where direction·φ″ is greatest between low and high, by ternary search.
func (f *Function) turningPoint(low, high, direction float64) float64 {
	for high-low > narrowest*low {
		left, right := low+(high-low)/3, high-(high-low)/3
		_, atLeft := f.Derivatives(left)
		if _, atRight := f.Derivatives(right); direction*atLeft < direction*atRight {
			low = left
		} else {
			high = right
		}
	}
	return low
}

// Concavity returns the greatest −φ″ from u on, or a bound above it. It is vast if a kink lies there.
func (f *Function) Concavity(u float64) float64 {
	i := 0
	for f.pieces[i].high < u {
		i++
	}
	p := &f.pieces[i]
	if u == 0 || !p.convex || p.rough {
		return p.concavity
	}
	_, second := f.Derivatives(u)
	return max(-second, p.laterConcavity)
}

// AppendMinima appends the local minima of w·φ(u) + ½(u − r)² over u > 0, in rising order.
func (f *Function) AppendMinima(minima []float64, r, w float64) []float64 {
	for i := range f.pieces {
		p := &f.pieces[i]
		if p.low >= r { // g is positive beyond r
			break
		}
		startsBelow, endsAbove := (p.low-r)+w*p.lowSlope < 0, p.high >= r || (p.high-r)+w*p.highSlope >= 0
		if p.convex && endsAbove || !p.convex && startsBelow {
			if u := f.risingRoot(p, r, w, startsBelow && endsAbove); u > 0 {
				minima = append(minima, u)
			}
		}
	}
	return minima
}

// MaxMinima bounds what AppendMinima appends.
func (f *Function) MaxMinima() int { return len(f.pieces) }

// risingRoot returns the root at which g rises in a piece, or 0 if there is none. Newton's method
// falls from the high end of a convex g, or rises from the low end of a concave one, and never passes
// the root. So a step that leaves the piece, or a g that does not rise, proves that there is none.
// If signs of g bracket a root, such a step is due to rounding, and bisection takes its place.
func (f *Function) risingRoot(p *piece, r, w float64, bracketed bool) float64 {
	const (
		rounding  = 0x1p-51
		lastStep  = 0x1p-26 // relative to u; the error after it is about its square
		stepLimit = 200     // at a double root each step gains only one bit
	)
	low, high := p.low, p.high
	if r < high {
		high = r
	}
	u := high
	if !p.convex { // at a u that is negligible beside r, rounding can hide φ″, and no minimum beats zero
		u = min(max(low, negligible*r), high)
	}
	for range stepLimit {
		first, second := f.Derivatives(u)
		g, rise := (u-r)+w*first, 1+w*second
		if math.Abs(g) <= rounding*r && !(rise > 0.5) { // near a double root a step would only magnify rounding
			break
		}
		if g < 0 {
			low, bracketed = u, bracketed || p.convex
		} else {
			high, bracketed = u, bracketed || !p.convex
		}
		step := g / rise
		switch u -= step; {
		case rise > 0 && math.Abs(step) <= lastStep*u*rise+2*rounding*r:
			return u
		case rise > 0 && low <= u && u <= high:
		case bracketed:
			u = (low + high) / 2
		default:
			return 0
		}
	}
	return u
}
