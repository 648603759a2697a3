package textfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/padsnap/padsnap/internal/sys/memory"
)

const gzipMagic = "\x1f\x8b"

// Gzip data may grow to maxRatio times its own size, or to ratioFloor if that is more.
// LEF and DEF seldom pass usualRatio.
const (
	maxRatio   = 200
	usualRatio = 30
	ratioFloor = 256 << 20
)

// HasGzipName reports whether a path asks for gzip by its ending.
func HasGzipName(path string) bool { return strings.EqualFold(filepath.Ext(path), ".gz") }

// Gzip calls write with a writer that compresses into w. The header holds no name or time,
// so the same text gives the same bytes.
func Gzip(w io.Writer, write func(io.Writer) error) error {
	return writeAndClose(gzip.NewWriter(w), write)
}

// gunzip unpacks into a buffer of the right size, so that a file takes no more memory than its text.
// The trailer gives the size only of the last member, and modulo 4 GiB. Where that looks or proves
// wrong, a pass that keeps nothing counts the bytes first; a bomb thus costs no memory.
func gunzip(packed []byte) ([]byte, error) {
	length := int64(len(packed))
	limit := min(max(length*maxRatio, ratioFloor), maxSize)
	var text []byte
	if length > 4 {
		if stated := int64(binary.LittleEndian.Uint32(packed[length-4:])); stated <= length*usualRatio {
			text = memory.Make[byte](int(stated))
		}
	}
	size, err := unpack(packed, text, limit)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		return nil, errors.New("the gzip data is cut short")
	case err != nil:
		return nil, fmt.Errorf("the gzip data is damaged: %w", err)
	case size > maxSize:
		return nil, errTooLarge
	case size > limit:
		return nil, fmt.Errorf("the gzip data grows past the limit of %d times its size; if that is right, unpack it first", maxRatio)
	case size != int64(len(text)):
		text = memory.Make[byte](int(size))
		_, err = unpack(packed, text, limit)
	}
	return text, err
}

// members reads the members of a gzip file one after another. Like gzip -d, it
// passes over the zeros with which tapes and block devices fill up a file.
type members struct {
	rest   *bytes.Reader
	member gzip.Reader
	open   bool
}

func (m *members) Read(p []byte) (int, error) {
	if !m.open {
		if !m.skipZeros() {
			return 0, io.EOF
		}
		if err := m.member.Reset(m.rest); errors.Is(err, io.EOF) {
			return 0, io.ErrUnexpectedEOF
		} else if err != nil {
			return 0, err
		}
		m.member.Multistream(false)
	}
	n, err := m.member.Read(p)
	if m.open = !errors.Is(err, io.EOF); !m.open {
		err = nil
	}
	return n, err
}

// skipZeros reports whether anything else is left.
func (m *members) skipZeros() bool {
	for {
		c, err := m.rest.ReadByte()
		if err != nil {
			return false
		}
		if c != 0 {
			return m.rest.UnreadByte() == nil
		}
	}
}

// unpack fills text, and returns the size of all that there is, or some size beyond the limit.
func unpack(packed, text []byte, limit int64) (int64, error) {
	r := &members{rest: bytes.NewReader(packed)}
	filled, err := io.ReadFull(r, text)
	if err != nil {
		return 0, err
	}
	rest, err := io.Copy(io.Discard, io.LimitReader(r, limit+1-int64(filled)))
	return int64(filled) + rest, err
}
