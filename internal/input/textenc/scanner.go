package textenc

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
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
	if standard, ok := windows[name]; ok {
		name = standard
	}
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
	lines        *bufio.Scanner
	line         []byte
	number       int
	firstNonUTF8 int
	err          error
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
	if s.err != nil {
		return false
	}
	if !s.lines.Scan() {
		if s.err = s.lines.Err(); errors.Is(s.err, bufio.ErrTooLong) {
			s.err = fmt.Errorf("line %d is longer than the limit of %d MiB", s.number+1, MaxLine>>20)
		}
		return false
	}
	s.number++
	// Concatenated files have a byte-order mark at the start of each part, and DOS ends a file with Ctrl-Z.
	s.line = bytes.TrimSuffix(trimBOMs(s.lines.Bytes()), []byte{0x1a})
	if bytes.IndexByte(s.line, 0) >= 0 {
		s.err = errBinary
	} else if !utf8.Valid(s.line) {
		if s.firstNonUTF8 == 0 {
			s.firstNonUTF8 = s.number
		}
		s.line, s.err = charmap.Windows1252.NewDecoder().Bytes(s.line)
	}
	return s.err == nil
}

// Bytes returns the line without its ending. The next Scan overwrites it.
func (s *Scanner) Bytes() []byte { return s.line }

// Number returns the number of the line, from 1.
func (s *Scanner) Number() int { return s.number }

// FirstNonUTF8 returns the first line so far that was taken for Windows-1252, or 0.
func (s *Scanner) FirstNonUTF8() int { return s.firstNonUTF8 }

// Err returns what stopped Scan, or nil at the end of the text.
func (s *Scanner) Err() error { return s.err }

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
