package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/samber/lo"
	"github.com/urfave/cli/v2"

	"github.com/padsnap/padsnap/internal/app/inspect"
	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/app/sample"
	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/text/safefile"
)

// The files of the demo.
const (
	demoTech, demoCells, demoDesign = "tech.lef", "cells.lef", "routed.def"
	demoOutput, demoPage            = "legal.def", "legal.html"
	demoTimer                       = "timer.tcl"
)

func demoCommand(host Host) *cli.Command {
	return &cli.Command{
		Name:      "demo",
		Usage:     "write a sample design into a folder, and legalize it",
		ArgsUsage: "DIR",
		UsageText: "padsnap demo DIR",
		Description: `The sample is two routed dies, face to face. The demo makes DIR if need be,
overwrites nothing in it, and prints the command that it runs and the page to
open.`,
		Action: func(c *cli.Context) error { return runDemo(c, host) },
	}
}

func runDemo(c *cli.Context, host Host) error {
	folder := c.Args().First()
	if c.NArg() != 1 || folder == "" {
		return errors.New(`name one folder, as in "padsnap demo tour"`)
	}
	files, err := sampleFiles(folder)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	if err := safefile.Write(c.Context, files...); err != nil {
		return err
	}
	in := func(name string) string { // a path that starts with a dash would be taken for a flag
		return lo.Ternary(strings.HasPrefix(folder, "-"), "./", "") + filepath.Join(folder, name)
	}
	flags := slices.Concat(
		[]string{"--lef", in(demoTech), "--lef", in(demoCells), "--def", in(demoDesign)}, sample.Flags(),
		[]string{"--output", in(demoOutput), "--plot", in(demoPage)})
	s, err := option.Parse(option.Legalize, lo.Map(flags, func(word string, _ int) string { return strings.TrimPrefix(word, "--") })...)
	if err != nil {
		return err
	}
	s.Signoff = true
	out := newConsole(c)
	out.Printf("padsnap legalize %s --signoff\n\n", console.Plain(strings.Join(lo.Map(flags, func(word string, _ int) string { return inspect.ShellWord(word) }), " ")))
	if err := runJob(c, host, s); err != nil {
		return err
	}
	out.Printf("\nOpen %s in a browser.\n", console.Plain(in(demoPage)))
	return nil
}

// sampleFiles returns those files of the sample that the folder lacks. It
// refuses a folder in which the demo would overwrite anything.
func sampleFiles(folder string) (files []safefile.File, err error) {
	for _, name := range []string{demoTech, demoCells, demoDesign, demoTimer, demoOutput, demoPage} {
		path := filepath.Join(folder, name)
		content, noInput := sample.Files.ReadFile(name)
		_, err := os.Lstat(path)
		switch missing := errors.Is(err, fs.ErrNotExist); {
		case missing && noInput == nil:
			files = append(files, safefile.File{Path: path, Fill: func(w io.Writer) error { _, err := w.Write(content); return err }})
		case missing:
		case err != nil:
			return nil, fmt.Errorf("cannot write into %s: %w", folder, errors.Unwrap(err))
		case noInput != nil || !holds(path, content):
			return nil, fmt.Errorf("%s is there already, and the demo overwrites nothing; name a new folder", path)
		}
	}
	return files, nil
}

func holds(path string, content []byte) bool {
	if info, err := os.Stat(path); err != nil || info.Size() != int64(len(content)) {
		return false
	}
	text, err := os.ReadFile(path)
	return err == nil && bytes.Equal(text, content)
}
