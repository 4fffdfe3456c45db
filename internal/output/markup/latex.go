package markup

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// LaTeX spells any text so that it compiles with no package.
func LaTeX(s string) string {
	var out strings.Builder
	var inFormula, inScript, inBold, inItalic bool
	formula := func(wanted bool) {
		if wanted != inFormula {
			out.WriteByte('$')
		}
		inFormula = wanted
	}
	var previous rune
	for _, r := range s + string(ScriptOff) + string(BoldOff) { // in case a mark was cut off
		switch symbol, isSymbol := symbols[r]; {
		case r == ItalicOn || r == ItalicOff:
			inItalic = r == ItalicOn
			continue
		case (r == SubOn || r == SupOn) && !inScript:
			formula(true)
			if previous != 'ℓ' {
				out.WriteString("{}") // an empty base, since TeX refuses two subscripts on one
			}
			out.WriteString(map[rune]string{SubOn: "_{", SupOn: "^{"}[r])
			inScript = true
		case r == ScriptOff && inScript:
			out.WriteByte('}')
			inScript = false
		case r == BoldOn && !inScript && !inBold:
			formula(false)
			out.WriteString(`{\bfseries\boldmath `)
			inBold = true
		case r == BoldOff && !inScript && inBold:
			formula(false)
			out.WriteByte('}')
			inBold = false
		case isMark(r):
			continue
		case isSymbol:
			formula(true)
			out.WriteString(symbol)
		case (inScript || inItalic) && r < unicode.MaxASCII && unicode.IsLetter(r):
			formula(true)
			out.WriteString("{" + string(r) + "}") // which also ends a command before it
		case inScript && strings.ContainsRune("0123456789,./+-=()", r):
			out.WriteRune(r)
		case inScript:
			out.WriteString(`\mbox{\scriptsize{}` + latexText(r) + "}")
		default:
			formula(false)
			out.WriteString(latexText(r))
		}
		previous = r
	}
	formula(false)
	return out.String()
}

// specials are the characters that LaTeX would obey, or lacks. Brackets and stars are braced
// because \\ would take them as its option.
var specials = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'[': "{[}", ']': "{]}", '*': "{*}", '–': "--", '—': "---", '‘': "`", '’': "'", '“': "``", '”': "''", '…': `\dots{}`, '\u00A0': "~",
	'ß': `\ss{}`, 'ø': `\o{}`, 'Ø': `\O{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'ł': `\l{}`, 'Ł': `\L{}`,
}

var accents = map[rune]string{
	'\u0300': "\\`", '\u0301': `\'`, '\u0302': `\^`, '\u0303': `\~`, '\u0304': `\=`, '\u0306': `\u`, '\u0307': `\.`,
	'\u0308': `\"`, '\u030A': `\r`, '\u030B': `\H`, '\u030C': `\v`, '\u0327': `\c`,
}

// latexText spells a character outside a formula. One that pdfLaTeX lacks is given by its code
// point, and is left as it is for the engines that read Unicode, which define \Umathchar.
func latexText(r rune) string {
	switch parts := []rune(norm.NFD.String(string(r))); {
	case specials[r] != "":
		return specials[r]
	case unicode.IsControl(r):
		return " "
	case r < unicode.MaxASCII:
		return string(r)
	case len(parts) == 2 && parts[0] < unicode.MaxASCII && unicode.IsLetter(parts[0]) && accents[parts[1]] != "":
		return accents[parts[1]] + "{" + string(parts[0]) + "}"
	}
	return fmt.Sprintf(`{\ifdefined\Umathchar %c\else[%U]\fi}`, r, r)
}
