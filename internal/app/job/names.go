package job

import (
	"errors"
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/app/wording"
	"github.com/padsnap/padsnap/internal/bond/stack"
)

// dieNames tell the dies of a stack apart in messages.
type dieNames []string

func namesOf(st *stack.Stack) dieNames {
	return lo.Map(st.Dies, func(d *stack.Die, _ int) string { return d.Name })
}

// prefix returns what says which die a message is about, unless the message does or there is only one.
func (names dieNames) prefix(die int, message string) string {
	if die == stack.NoDie || len(names) == 1 || strings.Contains(message, names[die]) {
		return ""
	}
	return names[die] + ": "
}

func (names dieNames) warnings(warnings []stack.Warning) []string {
	return lo.Map(warnings, func(w stack.Warning, _ int) string {
		text := wording.Text(w.Message)
		return names.prefix(w.Die, text) + text
	})
}

// blame words an error, and names the die that it lies with.
func (names dieNames) blame(err error) error {
	err = wording.Error(err)
	if at, ok := errors.AsType[*stack.DieError](err); ok {
		return fmt.Errorf("%s%w", names.prefix(at.Die, err.Error()), err)
	}
	return err
}
