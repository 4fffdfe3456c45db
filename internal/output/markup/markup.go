// Package markup gives text italics, bold, subscripts and superscripts, which charts, tables
// and pages each set in their own way. The marks are Unicode noncharacters, which no user's
// text holds, so that a name with _, ^ or $ needs no escaping.
package markup

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// The marks. They do not nest, except that a script may lie within bold.
const (
	ItalicOn rune = 0xFDD0 + iota
	ItalicOff
	SubOn
	SupOn
	ScriptOff
	BoldOn
	BoldOff
)

// Italic marks s, a variable, for italics.
func Italic(s string) string { return string(ItalicOn) + s + string(ItalicOff) }

// Sub marks s as a subscript.
func Sub(s string) string { return string(SubOn) + s + string(ScriptOff) }

// Sup marks s as a superscript. Straight after a subscript it stands above it.
func Sup(s string) string { return string(SupOn) + s + string(ScriptOff) }

// Bold marks s as the best of a table's row.
func Bold(s string) string { return string(BoldOn) + s + string(BoldOff) }

// Norm marks up the name of a norm, such as ℓ2,1, from its indices.
func Norm(indices string) string { return Italic("ℓ") + Sub(indices) }

// Capitalised makes the first letter of s a capital.
func Capitalised(s string) string {
	first, size := utf8.DecodeRuneInString(s)
	return string(unicode.ToUpper(first)) + s[size:]
}

func isMark(r rune) bool { return r >= ItalicOn && r <= BoldOff }

// Strip returns s without its marks; a superscript becomes ^ and its text.
func Strip(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == SupOn:
			return '^'
		case isMark(r):
			return -1
		}
		return r
	}, s)
}

// Plain is Strip, with a space for each character that XML cannot hold or a terminal would obey.
func Plain(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, Strip(s))
}

// HTML turns the marks of text that is already escaped into tags, which Markdown takes too.
func HTML(escaped string) string {
	var out strings.Builder
	var closing string
	for _, r := range escaped {
		switch r {
		case ItalicOn, ItalicOff:
		case SubOn:
			out.WriteString("<sub>")
			closing = "</sub>"
		case SupOn:
			out.WriteString("<sup>")
			closing = "</sup>"
		case ScriptOff:
			out.WriteString(closing)
			closing = ""
		case BoldOn:
			out.WriteString("<b>")
		case BoldOff:
			out.WriteString("</b>")
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
