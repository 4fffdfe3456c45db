package textenc

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

// MaxLine is the longest line that a Scanner accepts, in bytes.
const MaxLine = 64 << 20

// Lookup returns the encoding with a name such as windows-1250, cp932 or macintosh.
func Lookup(name string) (encoding.Encoding, error) {
	windows := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5"}
	name = cmp.Or(windows[name], name)
	if enc, err := htmlindex.Get(name); err == nil {
		return enc, nil
	}
	if enc, err := ianaindex.IANA.Encoding(name); err == nil && enc != nil {
		return enc, nil
	}
	return nil, fmt.Errorf("unknown encoding %q; use a name such as utf-8, windows-1250, shift_jis or gbk", name)
}

// Scanner reads a text as UTF-8 lines, which may end in LF, CRLF or CR.
type Scanner struct {
	Line         string // without its ending
	Number       int    // of the line, from 1
	FirstNonUTF8 int    // the first line so far that was taken for Windows-1252, or 0
	Err          error  // what stopped Scan; nil at the end of the text

	lines *bufio.Scanner
}

// NewScanner reads r in the encoding that its start shows, or else in enc. Where enc is
// nil, a line that is not UTF-8 is read as Windows-1252, and FirstNonUTF8 reports it.
func NewScanner(r io.Reader, enc encoding.Encoding) *Scanner {
	buffered := bufio.NewReaderSize(r, sniffSize)
	head, _ := buffered.Peek(sniffSize) // a read error comes again in Scan
	r = buffered
	if wide := detectUTF16Or32(head); wide != nil {
		r = wide.NewDecoder().Reader(r)
	} else if enc != nil && !bytes.HasPrefix(head, utf8BOM) {
		r = enc.NewDecoder().Reader(r)
	}
	lines := bufio.NewScanner(r)
	lines.Buffer(make([]byte, 64<<10), MaxLine)
	lines.Split(new(lineSplitter).split)
	return &Scanner{lines: lines}
}

// Scan advances to the next line. It returns false at the end or on an error.
func (s *Scanner) Scan() bool {
	if s.Err != nil || !s.lines.Scan() {
		if s.Err = cmp.Or(s.Err, s.lines.Err()); errors.Is(s.Err, bufio.ErrTooLong) {
			s.Err = fmt.Errorf("line %d is longer than the limit of %d MiB", s.Number+1, MaxLine>>20)
		}
		return false
	}
	// Concatenated files have a byte-order mark at the start of each part, and DOS ends a file with Ctrl-Z.
	s.Line, s.Number = strings.TrimSuffix(string(trimBOMs(s.lines.Bytes())), "\x1a"), s.Number+1
	if strings.Contains(s.Line, "\x00") {
		s.Err = errBinary
	} else if !utf8.ValidString(s.Line) {
		s.FirstNonUTF8 = cmp.Or(s.FirstNonUTF8, s.Number)
		s.Line, s.Err = charmap.Windows1252.NewDecoder().String(s.Line)
	}
	return s.Err == nil
}

// lineSplitter remembers how far it has searched, so that a long line costs linear time
// even when it arrives in small pieces.
type lineSplitter struct{ searched int }

func (l *lineSplitter) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := l.searched + indexLineEnd(data[l.searched:])
	advance = end + 1
	switch {
	case len(data) == 0:
		return 0, nil, nil
	case !atEOF && (end == len(data) || end == len(data)-1 && data[end] == '\r'):
		l.searched = end
		return 0, nil, nil
	case end == len(data):
		advance = end
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		advance++
	}
	l.searched = 0
	return advance, data[:end], nil
}

// indexLineEnd returns the index of the first CR or LF, or len(data). It searches in
// blocks, because a file with one kind of ending never holds the other.
func indexLineEnd(data []byte) int {
	const block = 512
	for start := 0; start < len(data); start += block {
		part := data[start:min(start+block, len(data))]
		end := bytes.IndexByte(part, '\n')
		if end >= 0 {
			part = part[:end]
		}
		if cr := bytes.IndexByte(part, '\r'); cr >= 0 {
			end = cr
		}
		if end >= 0 {
			return start + end
		}
	}
	return len(data)
}
