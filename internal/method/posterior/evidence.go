package posterior

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"grouprecover/internal/linalg"
)

// falseAlarm bounds the chance that pure noise has a significant fit.
const falseAlarm = 1e-3

// Support counts the non-zero entries of a fit, their groups, and all the entries of those groups.
type Support struct{ Entries, Groups, Slots int }

// SupportOf counts the columns whose value is positive.
func (p *Problem) SupportOf(values []float64) (s Support) {
	for g := range p.Base.Groups() {
		if columns := floats.Count(func(v float64) bool { return v > 0 }, p.Base.Part(values, g)); columns > 0 {
			s.Entries += columns / p.Parts
			s.Groups++
			s.Slots += p.Base.Size(g) / p.Parts
		}
	}
	return s
}

// Evidence is the logarithm of how much likelier the caller's b is under a fit than as white noise.
//
// The fit says that its support was drawn at random among those of its size, and that the values
// on it and the noise are Gaussian. Then b is too, with a covariance C = AVAᵀ + noise·I. When C is
// scaled to fit b, only logDet, the logarithm of its determinant, matters. Unless they share one
// variance, each group also pays for its own: that lies between the noise's and b's, and its
// logarithm is known to √(2/values).
func (p *Problem) Evidence(s Support, logDet, noise, dof float64, shared bool) float64 {
	vectors, groups := float64(p.Vectors), float64(s.Groups)
	evidence := p.logJacobian - vectors*logDet/2 - p.logChoices(s)
	if !shared && groups > 0 {
		evidence -= groups * math.Log1p(math.Abs(math.Log(noise))*math.Sqrt(dof*vectors/groups/(4*math.Pi)))
	}
	return evidence
}

// logChoices returns the logarithm of the number of such supports.
func (p *Problem) logChoices(s Support) float64 {
	return combin.LogGeneralizedBinomial(float64(p.Base.Groups()), float64(s.Groups)) +
		combin.LogGeneralizedBinomial(float64(s.Slots), float64(s.Entries))
}

// Significant reports whether a fit leaves too little of b to be chance, given its residual
// and its degrees of freedom.
//
// On a given support of k entries, Gaussian noise in r dimensions leaves a part of its energy that
// is Beta((r − k)/2, k/2). Chernoff's bound on that is summed over all supports of all sizes.
func (p *Problem) Significant(s Support, residual []float64, dof float64) bool {
	r := float64(p.NoiseRank / p.Parts)
	expected, left := 1-dof/float64(p.Parts)/r, max(p.unexplained(residual), 1e-26)
	if !(dof > 0) || !(left < expected) {
		return false
	}
	divergence := expected*math.Log(expected/left) + (1-expected)*math.Log((1-expected)/(1-left))
	sizes := float64(s.Groups*(s.Groups+1)) * float64(s.Slots)
	return p.replicates*r/2*divergence > p.logChoices(s)+math.Log(sizes/falseAlarm)
}

// unexplained returns the part of b's energy that is in a residual. Under unequal weights a few
// heavy rows can be fitted by chance, so the part without the weights counts if it is larger.
func (p *Problem) unexplained(residual []float64) float64 {
	ratio := linalg.Norm(residual) / linalg.Norm(p.B)
	if p.RowFactors != nil {
		unweighted := func(v []float64) float64 { return linalg.Norm(floats.DivTo(make([]float64, len(v)), v, p.RowFactors)) }
		ratio = max(ratio, unweighted(residual)/unweighted(p.B))
	}
	return ratio * ratio
}

// countReplicates returns how many independent real vectors b is worth: ‖B‖_F²/‖B‖², where B has a
// column for each vector, or for its real and imaginary parts. Those that repeat each other count once.
func (p *Problem) countReplicates() float64 {
	width, rows := p.Vectors*p.Parts, p.Base.Rows()/p.Parts
	if width == 1 || linalg.IsZero(p.B) {
		return 1
	}
	b, column := linalg.NewDense(rows, []int{width}), make([]float64, rows)
	for j := range width {
		for i := range column {
			column[i] = p.B[(j/p.Parts*rows+i)*p.Parts+j%p.Parts]
		}
		b.SetColumn(j, column)
	}
	return math.Pow(linalg.Norm(p.B)/linalg.SpectralNorm(b, 10), 2)
}
