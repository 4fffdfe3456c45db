package markup

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"grouprecover/internal/sharedtest"
)

func TestALabelInEachFormat(t *testing.T) {
	for _, c := range []struct{ typed, plain, html, latex string }{
		{`G-IRLS (ours)`, "G-IRLS (ours)", "G-IRLS (ours)", "G-IRLS (ours)"},
		{`\ell_{2,p}, \lambda^{-1}`, "ℓ2,p, λ^-1", "ℓ<sub>2,p</sub>, λ<sup>-1</sup>", `$\ell_{2,{p}}$, $\lambda{}^{-1}$`},
		{`my_x^2 $5 \input{a}`, `my_x^2 $5 \input{a}`, `my_x^2 $5 \input{a}`, `my\_x\textasciicircum{}2 \$5 \textbackslash{}input\{a\}`},
		{`$\ell_1$-OMP`, "ℓ1-OMP", "ℓ<sub>1</sub>-OMP", `$\ell_{1}$-OMP`},
		{`$L_{2,p}^\alpha$, $\lambda_\mathrm{max} = 10^{-2}$`, "L2,p^α, λmax = 10^−2", "L<sub>2,p</sub><sup>α</sup>, λ<sub>max</sub> = 10<sup>−2</sup>",
			`${L}{}_{2,{p}}{}^{\alpha}$, $\lambda{}_{{m}{a}{x}}$ = 10${}^{-2}$`},
		{`from $5 to $6, or $5-$6`, `from $5 to $6, or $5-$6`, `from $5 to $6, or $5-$6`, `from \$5 to \$6, or \$5-\$6`},
		{"Bölcskei 中", "Bölcskei 中", "Bölcskei 中", `B\"{o}lcskei {\ifdefined\Umathchar 中\else[U+4E2D]\fi}`},
	} {
		label := Parse(c.typed)
		if got, want := []string{Plain(label), HTML(label), LaTeX(label)}, []string{c.plain, c.html, c.latex}; !slices.Equal(got, want) {
			t.Errorf("%s gives %q, want %q", c.typed, got, want)
		}
	}
}

func TestAnyTextCompiles(t *testing.T) {
	pieces := []string{"_{", "^{", "}", "$", `\ell`, "_", `\`, "a", " ", "\xff", "é", "ą", "😀", "\n"}
	for _, r := range slices.Concat(slices.Sorted(maps.Keys(symbols)), slices.Sorted(maps.Keys(specials))) {
		pieces = append(pieces, string(r))
	}
	var body strings.Builder
	add := func(text string) { body.WriteString(`\begin{tabular}{l}a\\` + LaTeX(text) + "\\end{tabular}\n\n") }
	for _, piece := range pieces {
		add(piece + "x" + Sub(piece+"x") + Bold(piece+Sup(piece)+Sup(piece)))
	}
	marks := rapid.Map(rapid.Int32Range(ItalicOn, BoldOff), func(r rune) string { return string(r) })
	texts := rapid.SliceOfN(rapid.OneOf(rapid.SampledFrom(pieces), rapid.SampledFrom(pieces[:4]), marks, rapid.String()), 0, 12)
	for seed := range 400 {
		text := strings.Join(texts.Example(seed), "")
		add(text)
		add(Bold(Parse(text)))
	}
	sharedtest.CompileLaTeX(t, body.String())
}
