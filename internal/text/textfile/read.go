// Package textfile reads text files as users have them: gzipped under any name,
// with a byte-order mark, or in UTF-16. It hands on bytes in which ASCII is ASCII,
// with line ends and legacy code pages untouched, and can write them back as they came.
package textfile

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/padsnap/padsnap/internal/sys/memory"
	"github.com/padsnap/padsnap/internal/sys/parallel"
)

// maxSize is the limit on the size of a text.
const maxSize = 64 << 30

// A File is the text of a file, and how it was stored.
type File struct {
	Text     []byte // without a byte-order mark; UTF-16 has become UTF-8
	Encoding Encoding
	Gzipped  bool
}

// Read reads a file, a pipe, or standard input if the path is "-". Its errors start with the path.
func Read(path string) (File, error) { return ReadOn(path, 1) }

// ReadOn is Read on so many threads, which pays for a file of hundreds of megabytes.
func ReadOn(path string, threads int) (File, error) {
	if path == "-" {
		return readAll("standard input", os.Stdin)
	}
	raw, err := readFile(path, threads)
	if err != nil {
		if pathError, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathError.Err
		}
		return File{}, fmt.Errorf("%s: %w", path, err)
	}
	return Decode(path, raw)
}

// readAll reads a stream, such as standard input. Its errors start with the name.
func readAll(name string, r io.Reader) (File, error) {
	raw, err := readStream(r)
	if err != nil {
		return File{}, fmt.Errorf("%s: %w", name, err)
	}
	return Decode(name, raw)
}

// Decode returns the text in a file's bytes, which it may share. Its errors start with the name.
func Decode(name string, raw []byte) (File, error) {
	var file File
	var err error
	if file.Gzipped = bytes.HasPrefix(raw, []byte(gzipMagic)); file.Gzipped {
		raw, err = gunzip(raw)
	}
	if err == nil {
		file.Text, file.Encoding, err = decodeText(raw)
	}
	if err != nil {
		return File{}, fmt.Errorf("%s: %w", name, err)
	}
	return file, nil
}

var errTooLarge = fmt.Errorf("the text is larger than the limit of %d GiB", maxSize>>30)

func readFile(path string, threads int) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close() //nolint:errcheck // only read
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() || info.Size() == 0 { // files in /proc have no size
		return readStream(f)
	}
	if info.Size() > maxSize {
		return nil, errTooLarge
	}
	if _, err := checkStart(f); err != nil {
		return nil, err
	}
	const blockSize = 8 << 20
	raw := memory.Make[byte](int(info.Size()))
	err = parallel.Try(context.Background(), threads, (len(raw)+blockSize-1)/blockSize, func(block, _ int) error {
		start := block * blockSize
		_, err := f.ReadAt(raw[start:min(start+blockSize, len(raw))], int64(start))
		return err
	})
	if errors.Is(err, io.EOF) {
		err = errors.New("the file shrank while it was being read")
	}
	return raw, err
}

func readStream(r io.Reader) ([]byte, error) {
	r, err := checkStart(r)
	if err != nil {
		return nil, err
	}
	raw, err := io.ReadAll(io.LimitReader(r, maxSize+1))
	if int64(len(raw)) > maxSize {
		return nil, errTooLarge
	}
	return raw, err
}

// checkStart refuses binary data before it takes any memory. It returns a reader that is still at the start.
func checkStart(r io.Reader) (io.Reader, error) {
	buffered := bufio.NewReaderSize(r, sniffLength)
	head, err := buffered.Peek(sniffLength)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if _, err := sniff(head); err != nil && !bytes.HasPrefix(head, []byte(gzipMagic)) {
		return nil, err
	}
	return buffered, nil
}
