package def

import (
	"bytes"
	"slices"
	"sync/atomic"

	"github.com/padsnap/padsnap/internal/sys/parallel"
)

const (
	defaultChunkSize = 256 << 10
	chunksPerCore    = 6
	shortestEntry    = 32 // bytes; bounds what a section's count may make us allocate
)

const noBreakSpace = "\u00a0"

// readSection appends the entries of a section, whose keyword has been read, to list.
//
// The text ahead is cut into chunks at places that look like the start of an entry, and
// guessing parsers read them in parallel. The reader then takes a chunk's entries only if it
// arrives at exactly that chunk's start, so a cut inside a string or past the section does no
// harm. A guessing parser gives up at an error, a new warning or a new name, and the reader
// does that entry itself. Messages and IDs are thus those of a reading from start to end.
func readSection[T any](r *reader, name string, list *[]T, entry func(*parser) T) {
	countAt, stated, before := r.Pos(), int64(Unset), len(*list)
	if r.atNumber() {
		stated = r.number()
		*list = slices.Grow(*list, int(max(0, min(stated, int64(len(r.Rest())/shortestEntry)))))
	}
	r.AcceptByte(';')

	// Most sections end within their first few entries, and need no guessing.
	*list = readEntries(&r.parser, *list, r.Pos()+r.chunkSize/16, entry)
	if r.threads == 1 {
		*list = readEntries(&r.parser, *list, len(r.file.text), entry)
	}
	var chunks []chunk[T]
	for r.PeekByte() == '-' {
		chunks = guessAhead(r, chunks, entry)
		for _, c := range chunks {
			if r.PeekByte(); r.Pos() == c.start {
				*list = append(*list, c.entries...)
				r.Seek(c.reached)
			}
			*list = readEntries(&r.parser, *list, c.end, entry)
		}
	}

	if !r.At("END") {
		r.Unexpected(r.Peek(), `"-" or END `+name)
	}
	r.endSection(name)
	if found := len(*list) - before; stated != Unset && stated != int64(found) {
		r.noteStaleCount(countAt, name, stated, found)
	}
}

// readEntries appends the entries that start before end.
func readEntries[T any](p *parser, list []T, end int, entry func(*parser) T) []T {
	for p.PeekByte() == '-' && p.Pos() < end {
		p.entryStart = p.Pos()
		p.AcceptByte('-')
		if bytes.HasPrefix(p.Rest(), []byte(noBreakSpace)) { // all of the entry would pass for one name
			p.Failf(p.Peek(), "this entry has no-break spaces, as from a web page; replace them with plain ones")
		}
		if e := entry(p); !p.Failed() {
			list = append(list, e)
		}
		for p.AcceptByte(';') { // scripts leave spare ones
		}
	}
	return list
}

// A chunk is a range of the text, and the entries found in it from start up to reached.
type chunk[T any] struct {
	start, reached, end int
	entries             []T
}

// guessAhead reads the next few chunks in parallel. It reuses the memory of the last ones.
func guessAhead[T any](r *reader, chunks []chunk[T], entry func(*parser) T) []chunk[T] {
	if chunks == nil {
		chunks = make([]chunk[T], r.threads*chunksPerCore)
	}
	start := r.Pos()
	for i := range chunks {
		end := likelyEntry(r.file.text, start+r.chunkSize)
		chunks[i] = chunk[T]{start, start, end, chunks[i].entries[:0]}
		start = end
	}
	var pastSection atomic.Bool
	parallel.Each(r.threads, len(chunks), func(i, _ int) {
		if !pastSection.Load() && chunks[i].guess(r.file, entry) {
			pastSection.Store(true)
		}
	})
	return chunks
}

// guess fills the chunk, and reports whether the section seems to end in it.
func (c *chunk[T]) guess(f *File, entry func(*parser) T) bool {
	p := f.parserAt(c.start)
	c.entries = readEntries(&p, c.entries, c.end, entry)
	if p.Failed() {
		c.reached = p.entryStart
		return false
	}
	c.reached = p.Pos()
	return p.PeekByte() != '-'
}

// likelyEntry returns the offset of the first "-" after from that follows a ";", or the end of the text.
func likelyEntry(text []byte, from int) int {
	for from < len(text) {
		i := bytes.IndexByte(text[from:], ';')
		if i < 0 {
			break
		}
		rest := bytes.TrimLeft(text[from+i+1:], " \t\r\n")
		for len(rest) > 0 && rest[0] == '#' {
			rest = bytes.TrimLeft(rest[commentLength(rest):], " \t\r\n")
		}
		if from = len(text) - len(rest); len(rest) > 0 && rest[0] == '-' {
			return from
		}
	}
	return len(text)
}

// commentLength returns the length of the comment at the start of text, without its line end.
func commentLength(text []byte) int {
	if i := bytes.IndexAny(text, "\r\n"); i >= 0 {
		return i
	}
	return len(text)
}
