package textfile

import (
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Encode calls write with a writer that takes text as Read returns it, and stores it in w in encoding e.
func (e Encoding) Encode(w io.Writer, write func(io.Writer) error) error {
	if _, err := io.WriteString(w, e.mark()); err != nil {
		return err
	}
	if !e.UTF16 {
		return write(w)
	}
	order := unicode.LittleEndian
	if e.BigEndian {
		order = unicode.BigEndian
	}
	return writeAndClose(transform.NewWriter(w, unicode.UTF16(order, unicode.IgnoreBOM).NewEncoder()), write)
}

func writeAndClose(w io.WriteCloser, write func(io.Writer) error) error {
	if err := write(w); err != nil {
		return err
	}
	return w.Close()
}
