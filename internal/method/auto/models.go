package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
)

const (
	// assumptionCost is the evidence that each departure from the plain model must earn.
	assumptionCost = 3
	// A model that trails the best by more than maxEvidenceGap is not worth a search or a posterior.
	maxEvidenceGap = 10
	// A list of models is given up after so many in a row that were not promising.
	maxMisses = 2
	// Under minSpread in the logarithms of the columns' lengths, the units of x make no difference.
	minSpread = 0.1
	// The rows may be in different units if the longest is maxRowRatio times the median, or if the
	// longest tenth are maxDecileRatio times the shortest tenth.
	maxRowRatio, maxDecileRatio = 6, 4.5
	// A correlation counts if it is significantZ standard errors from zero, or suggestiveZ where the fit
	// may have absorbed most of it.
	significantZ, suggestiveZ = 2.5, 1
	// Weaker noise correlation changes nothing. The other two are first guesses where the fit shows none.
	weakCorrelation, strongCorrelation, smoothCorrelation = 0.15, 0.5, 0.9
	// A basis costs, for each entry of A, the size of a group or ten times the width of a peak.
	maxCorrelatedGroup, maxPeakWidth = 256, 50
)

// hints is what A and the plain model's fit suggest of other models.
type hints struct {
	*posterior.Problem           // of which only the shape stays the same from model to model
	rowLengths         []float64 // nil unless they are far from equal
	spread             float64   // the standard deviation of the logarithms of the columns' lengths
	fineGrid           bool      // the columns are coherent, and change smoothly from each to the next
	// smoothColumns says that a chosen column is correlated along its rows, and so may have taken
	// correlated noise out of the residual.
	smoothColumns bool
}

func newHints(plain *modelFit) hints {
	p := plain.p
	h := hints{Problem: p}
	if p.RowFactors == nil && p.Rows+p.UnpenalisedRank == p.Base.Rows() {
		// A few probes show whether the rows differ, and a hundred give each length to about 7%.
		sorted, n := slices.Sorted(slices.Values(rowLengths(p, 6))), p.Base.Rows()
		if sorted[n-1] >= maxRowRatio*sorted[n/2] || sorted[n-1-n/10] >= maxDecileRatio*sorted[n/10] {
			h.rowLengths = rowLengths(p, 100)
		}
	}
	if p.MatrixFree {
		return h
	}
	var logs []float64
	for _, j := range posterior.SupportColumns(p.Units) {
		logs = append(logs, math.Log(p.Units[j]))
	}
	h.spread = stat.StdDev(logs, nil)
	row, column := make([]float64, p.Base.Cols()), make([]float64, p.Base.Rows())
	p.Base.TransposeProduct(row, posterior.Probe(p.Base.Rows(), 0))
	steps := floats.SubTo(make([]float64, len(row)-p.Parts), row[p.Parts:], row[:len(row)-p.Parts])
	h.fineGrid = plain.separation <= coherent && autocorrelation([][]float64{steps}, p.Parts, significantZ) > 0
	isSmooth := func(j int) bool {
		p.Dense.Column(column, j)
		return autocorrelation([][]float64{column}, p.Parts, significantZ) > strongCorrelation
	}
	h.smoothColumns = p.RelativeError(plain.Estimate) > LargeError/5 && slices.ContainsFunc(posterior.SupportColumns(plain.Prior), isSmooth)
	return h
}

// rowLengths estimates the lengths of A's rows, up to a factor, from its products with random
// vectors. A row of zeros gets the longest's.
func rowLengths(p *posterior.Problem, probes int) []float64 {
	lengths, image := make([]float64, p.Base.Rows()), linalg.Vector(nil, p.Base.Rows())
	for seed := range probes {
		clear(image)
		p.Base.AddProduct(image, posterior.Probe(p.Base.Cols(), seed))
		floats.Add(lengths, floats.MulTo(image, image, image))
	}
	p.PoolParts(lengths)
	longest := floats.Max(lengths)
	for i, squares := range lengths {
		if lengths[i] = 1; squares > 1e-24*longest {
			lengths[i] = math.Sqrt(squares / longest)
		}
	}
	return lengths
}

// alternatives each list the models to try after the best fit so far, most like its own first.
// Listing one costs only time, since the evidence decides.
var alternatives = []func(h hints, best *modelFit) []posterior.Model{
	hints.unequalNoise, hints.correlatedNoise, hints.commonScale, hints.correlatedEntries, hints.peaks,
}

// cost returns the evidence that a model must earn. Where the columns differ in length, to scale
// them is an assumption too.
func (h hints) cost(m posterior.Model) (cost float64) {
	for _, assumed := range []bool{!m.CommonScale && h.spread > minSpread, m.RowLengths != nil, m.NoiseCorrelation != 0, m.HasBasis()} {
		if assumed {
			cost += assumptionCost
		}
	}
	return cost
}

// isPromising reports whether a model gained enough evidence to go on down its list. Peaks that are
// far too narrow gain nothing over spikes, so they must only not lose much.
func isPromising(m posterior.Model, gain float64) bool {
	return gain > 1 || m.PeakWidth > 0 && gain > -maxEvidenceGap
}

// unequalNoise supposes that rows of very different lengths are in different units, and so is their noise.
func (h hints) unequalNoise(*modelFit) []posterior.Model {
	if h.rowLengths == nil {
		return nil
	}
	return []posterior.Model{{RowLengths: h.rowLengths}}
}

// correlatedNoise supposes that the noise is a first-order autoregression, unless some rows repeat
// others: whitened, those would pass for new rows.
func (h hints) correlatedNoise(best *modelFit) (models []posterior.Model) {
	if h.Rows+h.UnpenalisedRank < h.Base.Rows() || best.Noise <= posterior.MinNoise {
		return nil
	}
	residuals := slices.Collect(slices.Chunk(best.residual, h.Base.Rows()))
	m, rho := best.model, autocorrelation(residuals, h.Parts, significantZ)
	if rho == 0 && h.smoothColumns && (!best.resolved || autocorrelation(residuals, h.Parts, suggestiveZ) > 0) {
		rho = strongCorrelation
	}
	if math.Abs(rho) < weakCorrelation {
		return nil
	}
	for _, m.NoiseCorrelation = range towardsOne(rho, 1e-3) {
		models = append(models, m)
	}
	return models
}

// commonScale supposes that x is of one size in the caller's units.
func (h hints) commonScale(best *modelFit) []posterior.Model {
	if !(h.spread > minSpread) || best.resolved {
		return nil
	}
	m := best.model
	m.CommonScale = true
	return []posterior.Model{m}
}

// correlatedEntries supposes that each group is a first-order autoregression.
func (h hints) correlatedEntries(best *modelFit) (models []posterior.Model) {
	if h.MatrixFree || best.resolved || slices.Max(h.Base.Sizes()) > maxCorrelatedGroup {
		return nil
	}
	var pieces [][]float64
	for g := range h.A.Groups() {
		pieces = slices.AppendSeq(pieces, slices.Chunk(h.A.Part(best.x, g), h.Base.Size(g)))
	}
	m, rho := best.model, autocorrelation(pieces, h.Parts, significantZ)
	if rho == 0 && !best.Significant && h.Base.Groups()*h.Parts < h.Base.Cols() { // its x shows nothing either way
		rho = smoothCorrelation
	}
	m.CommonScale = true
	for _, m.EntryCorrelation = range towardsOne(rho, 1e-9) {
		models = append(models, m)
	}
	return models
}

// peaks supposes that x is smooth, which on a fine grid a few spikes can mimic.
func (h hints) peaks(best *modelFit) (models []posterior.Model) {
	m := best.model
	m.CommonScale, m.EntryCorrelation = true, 0
	for m.PeakWidth = 1; h.fineGrid && m.PeakWidth < min(float64(h.Base.Cols()/h.Parts)/8, maxPeakWidth); m.PeakWidth *= math.Sqrt2 {
		models = append(models, m)
	}
	return models
}

// autocorrelation returns the correlation of the values that lie lag apart in some series, or 0
// unless it is z standard errors from zero.
func autocorrelation(series [][]float64, lag int, z float64) float64 {
	var largest, sum, squares, energy float64
	for _, values := range series {
		largest = max(largest, linalg.Norm(values))
	}
	for _, values := range series {
		for i := lag; i < len(values); i++ {
			u, v := values[i-lag]/largest, values[i]/largest
			sum, squares, energy = sum+u*v, squares+u*v*u*v, energy+(u*u+v*v)/2
		}
	}
	if !(math.Abs(sum) > z*math.Sqrt(squares)) {
		return 0
	}
	return sum / energy
}

// towardsOne lists a correlation and some nearer to ±1, since a fit that ignores it understates it.
func towardsOne(rho, minGap float64) (list []float64) {
	for gap := max(1-math.Abs(rho), 1e-2); rho != 0 && gap > minGap; gap /= 5 {
		list = append(list, math.Copysign(1-gap, rho))
	}
	return list
}
