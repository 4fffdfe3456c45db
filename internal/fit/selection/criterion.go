package selection

import (
	"context"
	"hash/maphash"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"grouprecover/internal/fit/loss"
	"grouprecover/internal/fit/regress"
	"grouprecover/internal/linalg"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

// maxSupportShare is the most coefficients, as a fraction of the rows, that a scored fit may have. As a
// fit nears interpolation, the logarithm of its loss falls without bound, so that fit would always win.
const maxSupportShare = 0.75

// criterion scores a fit of k coefficients to n rows by
//
//	−2·log-likelihood + k·log n + 2·log(ways),
//
// where ways is 1 for BIC, and for EBIC (Chen and Chen, 2008) the number of ways to choose the active
// groups and the non-zero entries within them.
//
// On wide data, both criteria let a non-convex penalty fit the noise, so a stricter form is used. The best
// of that many fits to noise lowers n·log(RSS) by about 2·log(ways)·n/(n − k), and the wide form charges
// that amount. It also counts (3G)ᵃ ways to choose a of G groups, so that a further group never costs less
// than the last. The factor 3 halves the false groups on pure noise.
type criterion struct {
	problem        regress.Problem // only the matrix's shape is read
	factors        []Factor
	extended, wide bool
	totalWeight    float64 // n: the sum of the row weights
	distinctRows   float64 // how many rows a fit could interpolate: n, less any repeated rows
	groupEntries   []int   // the coefficients of each group; 0 for a group of weight 0 or Inf
	groupCount     int     // G: the groups whose entries are not 0
	parts, width   int
}

func newCriterion(p regress.Problem, req Request) (*criterion, error) {
	c := &criterion{
		problem: p, factors: req.Factors, extended: req.Rule == EBIC, totalWeight: totalWeight(p, usedRows(p)),
		groupEntries: make([]int, len(p.Weights)), parts: p.Matrix.Parts(), width: p.Width(),
	}
	if c.totalWeight < 2 && p.RowWeights != nil {
		return nil, usage.Errorf("%v %s takes a row's weight for its number of repeats, and these add up to %.3g; scale them to add up to the number of rows",
			SelectOption, req.Rule, c.totalWeight)
	}
	c.distinctRows = c.totalWeight
	if c.estimatesVariance() {
		c.distinctRows = min(c.totalWeight, float64(distinctRows(p)))
	}
	columns := 0
	for _, g := range p.Group {
		if math.IsInf(p.Weights[g], 1) {
			continue
		}
		columns++
		if p.Weights[g] > 0 {
			c.groupEntries[g] += c.width / c.parts
		}
	}
	c.groupCount = len(slices.DeleteFunc(slices.Clone(c.groupEntries), func(n int) bool { return n == 0 }))
	c.wide = float64(columns*p.FreeParts()) > maxSupportShare*c.distinctRows*float64(c.parts) && slices.ContainsFunc(req.Penalties, func(p prox.Penalty) bool { return !p.Convex() })
	return c, nil
}

func (c *criterion) estimatesVariance() bool { return c.problem.Loss.Responses() == loss.Numbers }

// score returns the criterion, less constants. A fit with too many coefficients is not scorable.
func (c *criterion) score(f regress.Fit) (score float64, isScorable bool) {
	width := float64(c.width)
	k, logWays := c.complexity(f)
	misfit := c.problem.Loss.Misfit(f.Loss, c.totalWeight*width)
	isScorable = k/width <= maxSupportShare*c.distinctRows
	switch {
	case c.wide && c.estimatesVariance(): // a repeated row tells nothing more about the variance
		n := c.distinctRows
		return misfit*n/c.totalWeight + k*math.Log(n) + 2*logWays*n/max(n-k/width-1, 1), isScorable
	case c.wide || c.extended:
		return misfit + k*math.Log(c.totalWeight) + 2*logWays, isScorable
	}
	return misfit + k*math.Log(c.totalWeight), isScorable
}

// complexity returns the number of real coefficients in f, and log(ways).
func (c *criterion) complexity(f regress.Fit) (k, logWays float64) {
	chosen := make(map[int]int, len(f.Active))
	for i, j := range f.Support {
		for entry := range slices.Chunk(f.Values[i*c.width:][:c.width], c.parts) {
			if !linalg.IsZero(entry) {
				chosen[c.problem.Group[j]]++
			}
		}
	}
	active := 0.0
	for _, g := range f.Active {
		k += float64(chosen[g] * c.problem.FreeParts())
		if c.groupEntries[g] > 0 {
			active++
			logWays += combin.LogGeneralizedBinomial(float64(c.groupEntries[g]), float64(chosen[g]))
		}
	}
	k -= float64(redundantColumns(c.factors, c.problem.Intercept, f) * c.width)
	if c.wide && active > 0 {
		return k, logWays + active*math.Log(3*float64(c.groupCount))
	}
	return k, logWays + combin.LogGeneralizedBinomial(float64(c.groupCount), active)
}

// distinctRows counts the rows of positive weight that differ in the matrix or the response.
func distinctRows(p regress.Problem) int {
	type cell struct {
		place int
		value float64
	}
	a, seed, parts := p.Matrix, maphash.MakeSeed(), p.Matrix.Parts()
	hashes := make([]uint64, a.Rows)
	add := func(j int, rows []int32, values []float64) {
		for k, v := range values {
			i := k / parts
			if rows != nil {
				i = int(rows[i])
			}
			if v != 0 {
				hashes[i] += maphash.Comparable(seed, cell{j*parts + k%parts, v})
			}
		}
	}
	for j := range a.Cols {
		rows, values := a.Entries(j)
		add(j, rows, values)
	}
	for l := range len(p.B) / a.Height() {
		add(a.Cols+l, nil, p.B[l*a.Height():][:a.Height()])
	}
	seen := map[uint64]bool{}
	for _, i := range usedRows(p) {
		seen[hashes[i]] = true
	}
	return len(seen)
}

func (r *Result) informationCriterion(ctx context.Context, d *regress.Design, req Request) error {
	if req.criterion.wide && req.Rule == BIC {
		r.warn("with so many columns for its rows, BIC would choose a non-convex fit that nearly interpolates; the scores are those of %v %s", SelectOption, EBIC)
	}
	for _, penalty := range req.Penalties {
		w, c := req.newPathFitter(ctx, d, penalty), Curve{Penalty: penalty}
		lambdas, err := w.lambdas(req)
		if err != nil {
			return err
		}
		for i, lambda := range lambdas {
			f, err := w.next(ctx, lambda)
			if err != nil {
				return err
			}
			score, isScorable := req.criterion.score(f)
			if i > 0 && !isScorable {
				break
			}
			c.Points = append(c.Points, Point{Fit: f, Score: score, Error: math.NaN()})
		}
		c.Chosen = lowestScoreIndex(c.Points)
		if last := len(c.Points) - 1; c.Chosen == last && last < len(lambdas)-1 {
			r.warn("%v: the criterion was still falling when the fits grew too large for it to judge; use %v", penalty, CVOption)
		}
		r.Curves = append(r.Curves, c)
	}
	return nil
}
