package textfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// An Encoding is how characters are stored. The zero value is bytes as they are:
// ASCII, UTF-8 or a code page such as Latin-1.
type Encoding struct {
	UTF16     bool
	BigEndian bool // of UTF-16
	Mark      bool // the file starts with a byte-order mark
}

const (
	sniffLength = 4096
	tarMagicAt  = 257
)

// foreignFormats are files that get mistaken for text, by their first bytes.
var foreignFormats = [...]struct{ magic, what string }{
	{"\xff\xfe\x00\x00", "UTF-32 text; save it as UTF-8"},
	{"\x00\x00\xfe\xff", "UTF-32 text; save it as UTF-8"},
	{"PK\x03\x04", "a zip archive or a spreadsheet workbook; unpack it, or save it as text"},
	{"\xd0\xcf\x11\xe0", "an Office document; save it as text"},
	{"BZh9", "bzip2 data; unpack it, or use gzip"},
	{"\xfd7zXZ\x00", "xz data; unpack it, or use gzip"},
	{"\x28\xb5\x2f\xfd", "zstd data; unpack it, or use gzip"},
	{gzipMagic, "gzipped twice; unpack it once"},
	{"\x00\x06\x00\x02", "a GDSII layout, not text"},
	{"%SEMI-OASIS", "an OASIS layout, not text"},
	{"version https://git-lfs", "a Git LFS pointer; fetch the file with git lfs pull"},
}

// sniff tells the encoding from the start of a file, or says why it is not text.
func sniff(head []byte) (Encoding, error) {
	for _, format := range foreignFormats {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return Encoding{}, errors.New("the file is " + format.what)
		}
	}
	if len(head) > tarMagicAt && bytes.HasPrefix(head[tarMagicAt:], []byte("ustar")) && head[tarMagicAt-1] == 0 {
		return Encoding{}, errors.New("the file is a tar archive; unpack it")
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xef\xbb\xbf")):
		return Encoding{Mark: true}, nil
	case bytes.HasPrefix(head, []byte("\xff\xfe")):
		return Encoding{UTF16: true, Mark: true}, nil
	case bytes.HasPrefix(head, []byte("\xfe\xff")):
		return Encoding{UTF16: true, BigEndian: true, Mark: true}, nil
	}
	// UTF-16 without a mark is mostly ASCII, so every other byte is zero.
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch most, least := max(zeros[0], zeros[1]), min(zeros[0], zeros[1]); {
	case most == 0:
		return Encoding{}, nil
	case most > len(head)/4 && least <= most/16:
		return Encoding{UTF16: true, BigEndian: zeros[0] > zeros[1]}, nil
	}
	return Encoding{}, errors.New("the file holds binary data, not text")
}

func decodeText(raw []byte) ([]byte, Encoding, error) {
	e, err := sniff(raw[:min(len(raw), sniffLength)])
	if err != nil {
		return nil, e, err
	}
	raw = raw[len(e.mark()):]
	if e.UTF16 {
		raw, err = decodeUTF16(raw, e.byteOrder())
	}
	return raw, e, err
}

// decodeUTF16 refuses what a library decoder would replace, since that could not be written back.
func decodeUTF16(raw []byte, order binary.ByteOrder) ([]byte, error) {
	text := make([]byte, 0, len(raw)/2+sniffLength)
	for len(raw) >= 2 {
		r, size := rune(order.Uint16(raw)), 2
		if utf16.IsSurrogate(r) {
			if len(raw) < 4 {
				break
			}
			if r, size = utf16.DecodeRune(r, rune(order.Uint16(raw[2:]))), 4; r == utf8.RuneError {
				break
			}
		}
		text, raw = utf8.AppendRune(text, r), raw[size:]
	}
	if len(raw) > 0 {
		return nil, fmt.Errorf("the UTF-16 text is damaged or cut short in line %d", 1+bytes.Count(text, []byte("\n")))
	}
	return text, nil
}

func (e Encoding) mark() string {
	switch {
	case !e.Mark:
		return ""
	case !e.UTF16:
		return "\xef\xbb\xbf"
	case e.BigEndian:
		return "\xfe\xff"
	}
	return "\xff\xfe"
}

func (e Encoding) byteOrder() binary.ByteOrder {
	if e.BigEndian {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// UTF8 returns s with each byte that is not valid UTF-8 read as Latin-1.
// It is for names that go into JSON, HTML or onto the screen.
func UTF8(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	var valid strings.Builder
	for i, r := range s {
		if r == utf8.RuneError && !strings.HasPrefix(s[i:], string(utf8.RuneError)) {
			r = rune(s[i])
		}
		valid.WriteRune(r)
	}
	return valid.String()
}

// LineEnd returns how the first line of a text ends: "\r\n", "\r" or, by default, "\n".
func LineEnd(text []byte) string {
	i := bytes.IndexAny(text, "\r\n")
	switch {
	case i < 0 || text[i] == '\n':
		return "\n"
	case bytes.HasPrefix(text[i:], []byte("\r\n")):
		return "\r\n"
	}
	return "\r"
}
