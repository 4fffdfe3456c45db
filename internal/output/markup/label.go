package markup

import (
	"regexp"
	"strings"
	"unicode"
)

var (
	command = regexp.MustCompile(`\\[A-Za-z]+`)
	script  = regexp.MustCompile(`[_^]\{[^{}]+\}`)
	// As in Pandoc, no space lies just inside the dollar signs, and no digit follows them.
	formula = regexp.MustCompile(`\$([^$\s](?:[^$]*[^$\s])?)\$(\d?)`)
	// A token of a formula is upright text, a command, or one character.
	token = regexp.MustCompile(`\\(?:mathrm|text|textrm|operatorname)\{([^{}]*)\}|\\[A-Za-z]+ *|\\.|.`)
)

// Parse reads a label as a user types it. In it _{…} is a subscript, ^{…} a superscript, and a
// symbol may go by its name in LaTeX, such as \lambda or \ell. Between dollar signs a script of one
// token needs no braces, and letters are italic. All else is literal.
func Parse(typed string) string {
	text := formula.ReplaceAllStringFunc(Plain(typed), func(match string) string {
		parts := formula.FindStringSubmatch(match)
		if parts[2] != "" {
			return match
		}
		return parseFormula(parts[1])
	})
	text = script.ReplaceAllStringFunc(command.ReplaceAllStringFunc(text, symbolNamed), func(s string) string {
		inner := s[len("_{") : len(s)-len("}")]
		if s[0] == '_' {
			return Sub(inner)
		}
		return Sup(inner)
	})
	// The upright ℓ of the figures' font looks like a digit.
	return strings.ReplaceAll(text, "ℓ"+string(SubOn), Italic("ℓ")+string(SubOn))
}

// parseFormula marks up what stood between dollar signs. A script within a script stays literal.
func parseFormula(source string) string {
	var out strings.Builder
	depth, scriptDepth := 0, -1 // of braces: now, and where the open script began
	for _, match := range token.FindAllStringSubmatch(source, -1) {
		switch text := strings.TrimRight(match[0], " "); {
		case (text == "_" || text == "^") && scriptDepth < 0:
			out.WriteRune(map[string]rune{"_": SubOn, "^": SupOn}[text])
			scriptDepth = depth
			continue
		case text == "{":
			depth++
		case text == "}":
			depth--
		case match[1] != "":
			out.WriteString(match[1])
		case text == "" || text == `\,` || text == `\`:
			out.WriteByte(' ')
		case text == "-":
			out.WriteRune('−')
		case len(text) == 1 && unicode.IsLetter(rune(text[0])):
			out.WriteString(Italic(text))
		default:
			out.WriteString(symbolNamed(text))
		}
		if depth <= scriptDepth {
			out.WriteRune(ScriptOff)
			scriptDepth = -1
		}
	}
	if scriptDepth >= 0 {
		out.WriteRune(ScriptOff)
	}
	return out.String()
}

// symbolNamed returns the symbol of a LaTeX command, or the command if it is unknown.
func symbolNamed(command string) string {
	for r, spelling := range symbols {
		if spelling == command {
			return string(r)
		}
	}
	return command
}

// symbols are the characters that LaTeX sets only in a formula, each with its own spelling.
var symbols = map[rune]string{
	'α': `\alpha`, 'β': `\beta`, 'γ': `\gamma`, 'δ': `\delta`, 'ε': `\varepsilon`, 'ϵ': `\epsilon`, 'ζ': `\zeta`, 'η': `\eta`,
	'θ': `\theta`, 'ϑ': `\vartheta`, 'ι': `\iota`, 'κ': `\kappa`, 'λ': `\lambda`, 'μ': `\mu`, 'ν': `\nu`, 'ξ': `\xi`, 'π': `\pi`,
	'ρ': `\rho`, 'σ': `\sigma`, 'ς': `\varsigma`, 'τ': `\tau`, 'υ': `\upsilon`, 'φ': `\varphi`, 'ϕ': `\phi`, 'χ': `\chi`,
	'ψ': `\psi`, 'ω': `\omega`, 'Γ': `\Gamma`, 'Δ': `\Delta`, 'Θ': `\Theta`, 'Λ': `\Lambda`, 'Ξ': `\Xi`, 'Π': `\Pi`,
	'Σ': `\Sigma`, 'Υ': `\Upsilon`, 'Φ': `\Phi`, 'Ψ': `\Psi`, 'Ω': `\Omega`,
	'ℓ': `\ell`, '−': `-`, '≤': `\le`, '≥': `\ge`, '≠': `\ne`, '≈': `\approx`, '×': `\times`, '·': `\cdot`, '±': `\pm`,
	'∞': `\infty`, '∈': `\in`, '√': `\surd`, '→': `\to`, '‖': `\|`, '†': `\dagger`, '°': `{}^\circ`,
	'¹': `{}^1`, '²': `{}^2`, '³': `{}^3`, '½': `\frac12`,
	'₀': `{}_0`, '₁': `{}_1`, '₂': `{}_2`,
}
