package textfile

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func writeString(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		// One byte at a time, as a splice may fall inside a character.
		for i := range len(text) {
			if _, err := w.Write([]byte{text[i]}); err != nil {
				return err
			}
		}
		return nil
	}
}

func gzipped(t *testing.T, text string) string {
	t.Helper()
	var b strings.Builder
	if err := Gzip(&b, func(w io.Writer) error { _, err := io.WriteString(w, text); return err }); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestEncodingsComeBack(t *testing.T) {
	for stored, want := range map[string]string{
		"":                                      "",
		"a\r\n# \xb5m\n":                        "a\r\n# \xb5m\n",
		"\xef\xbb\xbfaµ":                        "aµ",
		"\xff\xfea\x00\xb5\x00\x3d\xd8\x00\xde": "aµ😀",
		"\xfe\xff\x00a\x00\xb5\xfe\xff":         "aµ\uFEFF",
		"a\x00b\x00\n\x00":                      "ab\n",
		"\x00a\x00b\x00\n":                      "ab\n",
	} {
		half := len(stored) / 2
		for i, raw := range []string{stored, gzipped(t, stored), gzipped(t, stored[:half]) + gzipped(t, stored[half:])} {
			path := filepath.Join(t.TempDir(), "any.name")
			if err := os.WriteFile(path, []byte(raw), 0o600); err != nil {
				t.Fatal(err)
			}
			file, err := Read(path)
			if err != nil || string(file.Text) != want || file.Gzipped != (i > 0) {
				t.Fatalf("%q: got %+v, %v; want %q", raw, file, err, want)
			}
			if streamed, err := readAll("stdin", strings.NewReader(raw)); err != nil || string(streamed.Text) != want {
				t.Errorf("%q as a stream: got %q, %v", raw, streamed.Text, err)
			}
			var back strings.Builder
			if err := file.Encoding.Encode(&back, writeString(want)); err != nil || back.String() != stored {
				t.Errorf("%q came back as %q, %v", stored, back.String(), err)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	packed := gzipped(t, strings.Repeat("VERSION 5.8 ;\n", 9))
	for raw, want := range map[string]string{
		packed[:len(packed)-9]: "gzip data is cut short",
		packed[:3]:             "gzip data is cut short",
		packed[:len(packed)-8] + "crc!\x7e\x00\x00\x00": "gzip data is damaged",
		gzipped(t, packed):                    "gzipped twice",
		"PK\x03\x04":                          "zip archive",
		"\x00\x06\x00\x02\x02\x58":            "GDSII",
		"\x7fELF\x02\x01\x01\x00\x00\x00\x00": "binary data",
		"\xff\xfe\x00\x00a\x00\x00\x00":       "UTF-32",
		"\xff\xfe\n\x00a":                     "damaged or cut short in line 2",
		"\xff\xfea\x00\x3d\xd8a\x00":          "damaged or cut short in line 1",
	} {
		if _, err := Decode("f", []byte(raw)); err == nil || !strings.HasPrefix(err.Error(), "f: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", raw, err, want)
		}
	}
	if _, err := Read("no/such"); !errors.Is(err, fs.ErrNotExist) || strings.Count(err.Error(), "no/such") != 1 {
		t.Errorf("got %v", err)
	}
}

func TestLimitsCostNoMemory(t *testing.T) {
	sparse := func(size int64) string {
		path := filepath.Join(t.TempDir(), "big")
		if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, size)); err != nil {
			t.Skip("needs sparse files:", err)
		}
		return path
	}
	bomb := bytes.Repeat([]byte(gzipped(t, strings.Repeat(" ", 4<<20))), 100)
	for want, read := range map[string]func() (File, error){
		"limit of 200 times": func() (File, error) { return Decode("f", bomb) },
		"limit of 64 GiB":    func() (File, error) { return Read(sparse(maxSize + 1)) },
		"binary data":        func() (File, error) { return Read(sparse(maxSize)) },
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := read()
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), want) || used > 16<<20 {
			t.Errorf("got %v after %d bytes, want %s", err, used, want)
		}
	}
}

func TestUTF8(t *testing.T) {
	if got := UTF8("\xb5 µ \uFFFD"); got != "µ µ \uFFFD" {
		t.Errorf("got %q", got)
	}
}

func TestLineEnd(t *testing.T) {
	for text, want := range map[string]string{"a": "\n", "a\nb\r\n": "\n", "a\r\nb\n": "\r\n", "a\rb": "\r"} {
		if got := LineEnd([]byte(text)); got != want {
			t.Errorf("%q: got %q", text, got)
		}
	}
}
