package job

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/text/decimal"
)

// A Kind is what an option's value is.
type Kind int

// Every value is set from text.
const (
	Text    Kind = iota // a name or a pattern
	Input               // the path of a file that is read
	Output              // the path of a file that is written
	Lengths             // one or more lengths, with commas between them
	Number              // a number or a length, or one of Choices
	Choice              // one of Choices
	Switch              // true or false
)

// An Option is one flag, which is also a key of flow files and an option in Tcl.
type Option struct {
	Name     string // the long flag, without dashes
	Short    string // the one-letter flag, if any
	Group    string // the heading in the help
	Help     string // a word in backquotes stands for the value
	Commands Command
	Value
}

// A Value ties an option to its field of a Job.
type Value struct {
	Kind    Kind
	List    bool // each Set adds an item
	Choices []string

	set   func(j *Job, text string) error
	texts func(j *Job) []string // what was set, for names and paths only
}

// Options returns the options that any of the commands takes, in the order of the help.
func Options(commands Command) []Option {
	return lo.Filter(allOptions(), func(o Option, _ int) bool { return o.Commands&commands != 0 })
}

// Set stores a value in j. The error does not name the option, whose spelling
// only the caller knows.
func (v Value) Set(j *Job, text string) error {
	if text == "" {
		return errors.New("the value is empty")
	}
	return v.set(j, text)
}

func one(kind Kind, field func(*Job) *string) Value {
	return Value{
		Kind:  kind,
		set:   func(j *Job, text string) error { *field(j) = text; return nil },
		texts: func(j *Job) []string { return lo.Compact([]string{*field(j)}) },
	}
}

func many(kind Kind, field func(*Job) *[]string) Value {
	return Value{
		Kind:  kind,
		List:  true,
		set:   func(j *Job, text string) error { *field(j) = append(slices.Clip(*field(j)), text); return nil },
		texts: func(j *Job) []string { return *field(j) },
	}
}

func choice(store func(j *Job, index int), choices ...string) Value {
	return Value{Kind: Choice, Choices: choices, set: func(j *Job, text string) error {
		index := slices.Index(choices, strings.ToLower(text))
		if index < 0 {
			return fmt.Errorf("%q is not one of %s", text, strings.Join(choices, ", "))
		}
		store(j, index)
		return nil
	}}
}

func toggle(field func(*Job) *bool) Value {
	return Value{Kind: Switch, set: func(j *Job, text string) error {
		switch strings.ToLower(text) {
		case "true", "yes", "on", "1":
			*field(j) = true
		case "false", "no", "off", "0":
			*field(j) = false
		default:
			return fmt.Errorf("%q is neither true nor false", text)
		}
		return nil
	}}
}

// lengths takes as many lengths as form has, such as "X,Y", or as few as least.
func lengths(form string, least int, store func(*Job, []decimal.Number) error) Value {
	return Value{Kind: Lengths, set: func(j *Job, text string) error {
		parts := strings.Split(text, ",")
		if words := strings.Fields(text); len(parts) == 1 && least <= len(words) && !strings.HasSuffix(text, "m") {
			parts = words // a Tcl list; "6.4 um" is one length
		}
		if len(parts) < least || len(parts) > strings.Count(form, ",")+1 {
			return fmt.Errorf("%q is not of the form %s; decimals take a point, as in 6.4", text, form)
		}
		numbers := make([]decimal.Number, len(parts))
		for i, part := range parts {
			var err error
			if numbers[i], err = decimal.ParseLength(strings.TrimSpace(part)); err != nil {
				return err
			}
		}
		return store(j, numbers)
	}}
}

func wholeNumber(text string, least int) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < least {
		return 0, fmt.Errorf("%q is not a whole number of %d or more", text, least)
	}
	return n, nil
}
