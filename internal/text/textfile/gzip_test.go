package textfile

import (
	"archive/tar"
	"bytes"
	"io"
	"strings"
	"testing"
)

func member(t *testing.T, text string) string {
	t.Helper()
	var packed strings.Builder
	if err := Gzip(&packed, func(w io.Writer) error { _, err := io.WriteString(w, text); return err }); err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

func TestZerosAfterGzipMembersArePadding(t *testing.T) {
	first, second := strings.Repeat("one line\n", 9000), "and another\n"
	for _, count := range []int{0, 1, 2, 3, 4, 9, 10240} {
		zeros := strings.Repeat("\x00", count)
		for packed, want := range map[string]string{
			member(t, first) + zeros:                             first,
			member(t, "") + zeros:                                "",
			member(t, first) + zeros + member(t, second) + zeros: first + second,
		} {
			if file, err := Decode("a", []byte(packed)); err != nil || string(file.Text) != want {
				t.Errorf("with %d zeros: got %d bytes and %v, want %d", count, len(file.Text), err, len(want))
			}
		}
	}
}

func TestPaddingHidesNoDamage(t *testing.T) {
	whole, zeros := member(t, strings.Repeat("one line\n", 99)), strings.Repeat("\x00", 512)
	for cut := 3; cut < len(whole)-2; cut++ { // the last two bytes are zeros anyway
		for _, packed := range []string{whole[:cut], whole[:cut] + zeros, whole + zeros + whole[:cut]} {
			if file, err := Decode("a", []byte(packed)); err == nil {
				t.Errorf("cut at %d, it gave %d bytes", cut, len(file.Text))
			}
		}
	}
	if _, err := Decode("a", []byte(whole+zeros+"some more text, not packed")); err == nil {
		t.Error("text after the padding was dropped")
	}
}

func TestTarArchiveIsNamed(t *testing.T) {
	var archive bytes.Buffer
	if err := tar.NewWriter(&archive).WriteHeader(&tar.Header{Name: "top.def"}); err != nil {
		t.Fatal(err)
	}
	if _, err := Decode("a", []byte(member(t, archive.String()))); err == nil || !strings.Contains(err.Error(), "a tar archive") {
		t.Errorf("got %v", err)
	}
}
