package table

import (
	"math"
	"strings"
	"testing"
)

func TestEachFormat(t *testing.T) {
	sample := New("name", "n", "x")
	sample.Add(Text("=a_<&|\x1b"), Int(-3), Float(1.0/3))
	sample.Add(Text("-1"), Cell{}, Float(math.Inf(1)))
	for format, want := range map[Format]string{
		Aligned:  "name      n        x\n=a_<&|   -3  0.33333\n-1        -      inf\n",
		CSV:      "name,n,x\n'=a_<&|\x1b,-3,0.3333333333333333\n-1,,inf\n",
		Markdown: "| name | n | x |\n|---|---:|---:|\n| =a\\_&lt;&amp;\\|  | -3 | 0.33333 |\n| -1 | - | inf |\n",
		LaTeX: `\begin{tabular}{@{}l@{\hspace{6pt}}r@{\hspace{6pt}}r@{}}` + "\n\\hline\nname & n & x \\\\\n\\hline\n" +
			"=a\\_\\textless{}\\&\\textbar{}  & -3 & 0.33333 \\\\\n-1 & - & inf \\\\\n\\hline\n\\end{tabular}\n",
	} {
		var out strings.Builder
		if err := sample.Write(&out, format); err != nil || out.String() != want {
			t.Errorf("%s: got %q, %v; want %q", format, out.String(), err, want)
		}
	}
}

func TestJSONKeepsOrderAndPrecisionAndHasNoNaN(t *testing.T) {
	sample := New("z", "a", "nan", "inf", "ok")
	sample.Add(Text("=1"), Float(1.0/3), Float(math.NaN()), Float(math.Inf(1)), Bool(true))
	got, err := sample.MarshalJSON()
	if want := `[{"z":"=1","a":0.3333333333333333,"nan":null,"inf":null,"ok":true}]`; err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}
