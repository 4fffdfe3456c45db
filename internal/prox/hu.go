package prox

import "math"

// applyHu is the formula of Hu et al. (2017): y − c_n·sign(y), or zero if that is no
// worse or c_n does not exist. It lets small entries cross zero, so it is not the prox;
// it is here to measure the difference.
func (o *Operator) applyHu(dst, y []float64, squares float64) bool {
	c, saving := o.huPoint(y)
	if saving <= tieTolerance*squares {
		clear(dst)
		return false
	}
	shiftEvery(dst, y, c)
	return true
}

// huPoint returns c_n and J(0) − J(y − c_n·sign(y)), which is −Inf where c_n does not exist.
func (o *Operator) huPoint(y []float64) (c, saving float64) {
	s := supportAbove(y, 0)
	c, ok := o.shift(s.sum, len(y))
	if !ok {
		return 0, math.Inf(-1)
	}
	norm := 0.0
	for _, v := range y {
		if v != 0 {
			norm += math.Abs(math.Abs(v) - c)
		}
	}
	slope, _ := o.root.slope(norm)
	return c, (s.squares-float64(s.size)*c*c)/2 - o.nu*norm*slope
}

func shiftEvery(dst, y []float64, c float64) {
	for i, v := range y {
		if dst[i] = 0; v != 0 {
			dst[i] = v - math.Copysign(c, v)
		}
	}
}
