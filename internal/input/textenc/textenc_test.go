package textenc

import (
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func scanAll(r io.Reader, enc encoding.Encoding) ([]string, *Scanner) {
	var lines []string
	s := NewScanner(r, enc)
	for s.Scan() {
		lines = append(lines, s.Line)
	}
	return lines, s
}

func TestUnicodeFormsGiveTheSameText(t *testing.T) {
	const text = "größe = 1\nλ = 0.05\n"
	for name, enc := range map[string]encoding.Encoding{
		"UTF-8":           unicode.UTF8,
		"UTF-8 marked":    unicode.UTF8BOM,
		"UTF-16LE marked": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE marked": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE":        unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":        unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE marked": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE marked": utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		saved, err := enc.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := Decode([]byte(saved)); err != nil || string(got) != text {
			t.Errorf("%s: Decode gave %q, %v", name, got, err)
		}
		if got, s := scanAll(strings.NewReader(saved), nil); s.FirstNonUTF8 != 0 || strings.Join(got, "\n")+"\n" != text {
			t.Errorf("%s: Scanner gave %q, %v", name, got, s.Err)
		}
	}
}

func TestDecodeRefusesWhatIsNotUnicode(t *testing.T) {
	for data, want := range map[string]string{"a\ngr\xf6\xdfe\n": "line 2 is not UTF-8", "ab\x00\x00cd": "not a text file"} {
		if _, err := Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func TestCodePageIsGuessedAloudOrNamed(t *testing.T) {
	const saved = "a\n\xe8\n"
	if got, s := scanAll(strings.NewReader(saved), nil); got[1] != "è" || s.FirstNonUTF8 != 2 {
		t.Errorf("got %q, guessed at line %d", got, s.FirstNonUTF8)
	}
	czech, err := Lookup("cp1250")
	if err != nil {
		t.Fatal(err)
	}
	if got, s := scanAll(strings.NewReader(saved), czech); got[1] != "č" || s.FirstNonUTF8 != 0 {
		t.Errorf("got %q, guessed at line %d", got, s.FirstNonUTF8)
	}
}

func TestLineEndingsAcrossReads(t *testing.T) {
	long := strings.Repeat("x", 2*sniffSize)
	got, s := scanAll(iotest.OneByteReader(strings.NewReader(long+"\r\na\rb\n\nc\r\nd")), nil)
	if want := []string{long, "a", "b", "", "c", "d"}; !slices.Equal(got, want) || s.Err != nil {
		t.Errorf("got %q, %v", got[1:], s.Err)
	}
}
