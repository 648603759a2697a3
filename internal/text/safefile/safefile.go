// Package safefile writes output files so that a failed, interrupted or killed
// run leaves each old file whole. A file is filled beside its target and then
// renamed over it; several files are put in place together or not at all.
package safefile

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// A File is an output and the way to produce it.
type File struct {
	// Path may be a symlink, which is written through, a pipe, a device, or
	// "-" for standard output. A File with no Path is skipped.
	Path string
	// Fill writes the content. The writer is buffered and its first error
	// sticks, so Fill need not check each write.
	Fill func(w io.Writer) error
	// Sync waits for the disk before the rename, so that even a power cut
	// loses nothing.
	Sync bool
	// Paired files make sense only together. Two renames are not one step, so
	// a note stands beside each until all are done; see Incomplete.
	Paired bool
}

// Write fills the files in order and then puts them all in place. After an
// error, or once ctx is done, no file has changed and nothing is left behind.
// Pipes and devices cannot be taken back, so they are filled after the others.
func Write(ctx context.Context, files ...File) error {
	var drafts []*draft
	defer func() {
		for _, d := range drafts {
			d.discard()
		}
	}()
	var streams []File
	for _, file := range files {
		if file.Path == "" {
			continue
		}
		if isStream(file.Path) {
			streams = append(streams, file)
			continue
		}
		d, err := newDraft(file.Path)
		if err == nil {
			drafts, d.paired = append(drafts, d), file.Paired
			err = d.fill(ctx, file)
		}
		if err != nil {
			return describe(file.Path, err)
		}
	}
	for _, file := range streams {
		if err := fillStream(ctx, file); err != nil {
			return describe(file.Path, err)
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return commit(drafts)
}

// Check reports, before any work is spent, a path that Write would refuse, or
// two that are one file. It skips empty paths and changes nothing.
func Check(paths ...string) error {
	for i, path := range paths {
		if path != "" && !isStream(path) {
			d, err := newDraft(path)
			if err != nil {
				return describe(path, err)
			}
			d.discard()
		}
		for _, earlier := range paths[:i] {
			if IsStdout(earlier) && IsStdout(path) || !isStream(path) && Same(earlier, path) {
				return fmt.Errorf("two outputs would both be written to %s: give each its own file", path)
			}
		}
	}
	return nil
}

// fillStream does not wait for a pipe's reader once ctx is done.
func fillStream(ctx context.Context, file File) error {
	done := make(chan error, 1)
	go func() { done <- openAndFill(ctx, file) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func openAndFill(ctx context.Context, file File) error {
	if stream := standardStream(file.Path); stream != nil {
		return fill(ctx, stream, file)
	}
	stream, err := os.OpenFile(file.Path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return errors.Join(fill(ctx, stream, file), stream.Close())
}

func fill(ctx context.Context, to io.Writer, file File) error {
	w := bufio.NewWriterSize(stoppable{ctx, to}, 64<<10)
	if err := file.Fill(w); err != nil {
		return err
	}
	return w.Flush()
}

// stoppable is a writer that fails once its context is done.
type stoppable struct {
	ctx context.Context
	to  io.Writer
}

func (s stoppable) Write(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.to.Write(p)
}

// describe words err in terms of the user's path, not the temporary one.
func describe(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	} else if cause, ok := errors.AsType[*os.LinkError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
