package synth

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"grouprecover/internal/linalg"
	"grouprecover/internal/linalg/linalgtest"
)

func pictureOf(t rapid.TB, pixels *linalg.Columns, basis Basis, groupSize int) (*Picture, *linalg.Columns) {
	signals, err := NewPicture(pixels, basis, groupSize)
	if err != nil {
		t.Fatal(err)
	}
	return signals.picture, signals.columns
}

func TestAPictureOfAnySizeComesBackAndKeepsItsLength(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, cols, side := rapid.IntRange(1, 40).Draw(t, "rows"), rapid.IntRange(1, 40).Draw(t, "cols"), rapid.IntRange(1, 5).Draw(t, "side")
		basis, pixels := rapid.SampledFrom(Bases()).Draw(t, "basis"), randomColumns(rows, cols, false)
		picture, x := pictureOf(t, pixels, basis, side*side)
		if back := picture.render(x); !floats.EqualApprox(back.Values, pixels.Values, 1e-12) {
			t.Fatalf("the pixels come back as %v", back.Values)
		}
		squares := 0.0
		for i := range picture.rows {
			for j := range picture.cols {
				squares += math.Pow(real(pixels.At(min(i, rows-1), min(j, cols-1))), 2)
			}
		}
		if got := sumOfSquares(x.Values); x.Rows%(side*side) != 0 || math.Abs(got/squares-1) > 1e-12 {
			t.Fatalf("%d coefficients have the squares %v, and the padded pixels %v", x.Rows, got, squares)
		}
		for k := range pixels.Values {
			pixels.Values[k] = 0.7
		}
		if _, flat := pictureOf(t, pixels, basis, side*side); floats.Norm(flat.Values[1:], 2) > 1e-12 {
			t.Fatalf("a flat picture has the coefficients %v", flat.Values)
		}
	})
}

func TestHaarCoefficientsLieInTiles(t *testing.T) {
	// The block at the top right has a vertical edge, and the one at the bottom left a horizontal one.
	_, x := pictureOf(t, linalgtest.FromRows(4, 4, []float64{
		0, 0, 1, 0,
		0, 0, 1, 0,
		1, 1, 1, 1,
		0, 0, 1, 1,
	}), HaarBasis, 4)
	want := []float64{2, -1, -1, 0 /* coarse */, 0, 1, 0, 0 /* across */, 0, 0, 1, 0 /* down */, 0, 0, 0, 0}
	if !floats.EqualApprox(x.Values, want, 1e-14) {
		t.Errorf("got %.3g", x.Values)
	}
}

func TestDCTCoefficientsFollowTheFormula(t *testing.T) {
	const rows, cols = 5, 6
	wave := func(f, t, n int) float64 {
		return math.Sqrt(float64(min(f+1, 2))/float64(n)) * math.Cos(math.Pi*float64(f*(2*t+1))/float64(2*n))
	}
	pixels := randomColumns(rows, cols, false)
	_, x := pictureOf(t, pixels, DCTBasis, 1)
	for k, got := range x.Values {
		want := 0.0
		for at, pixel := range pixels.Values {
			want += pixel * wave(k/cols, at%rows, rows) * wave(k%cols, at/rows, cols)
		}
		if math.Abs(got-want) > 1e-13 {
			t.Errorf("coefficient %d is %v, want %v", k, got, want)
		}
	}
}

func TestPSNRIsOfThePixelsWithoutThePadding(t *testing.T) {
	pixels := linalgtest.FromRows(3, 5, slices.Repeat([]float64{0.5}, 15))
	signals, _ := NewPicture(pixels, HaarBasis, 16)
	p := generate(Spec{M: 1, GroupCount: 2, GroupSize: 16, K: 1, Intra: 1, Complex: true, Signals: signals})
	floats.Scale(1.2, p.X) // every pixel is then off by 0.1
	if got := p.PSNR(p.X); math.Abs(got-20) > 1e-12 || !math.IsInf(p.PSNR(nil), -1) {
		t.Errorf("got %v dB", got)
	}
}

func TestTheLimitCountsThePadding(t *testing.T) {
	// The pixels are never read, so they need not exist.
	if _, err := NewPicture(&linalg.Columns{Rows: 1, Cols: 1 << 24}, HaarBasis, 16); err == nil || !strings.Contains(err.Error(), "16777216 × 4 pixels") {
		t.Errorf("got %v", err)
	}
	if _, err := NewPicture(&linalg.Columns{Rows: 4096, Cols: 4096}, HaarBasis, 9); err == nil || !strings.Contains(err.Error(), "all black") {
		t.Errorf("the largest square has no room for its padding: %v", err)
	}
}

func TestUnusablePicturesAreRefused(t *testing.T) {
	for want, groupSize := range map[string]int{"square": 8, "limit": 1 << 28, "all black": 4} {
		if _, err := NewPicture(linalg.NewColumns(2, 2, false), HaarBasis, groupSize); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", want, err)
		}
	}
}
