package option

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/text/decimal"
)

// A Kind is what an option's value is.
type Kind int

// Every value is set from text.
const (
	Text    Kind = iota // a name or a pattern
	Names               // one or more names, with commas between them
	Input               // the path of a file that is read
	Output              // the path of a file that is written
	Lengths             // one or more lengths, with commas between them, or one of Choices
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

// A Value ties an option to its field of the Settings.
type Value struct {
	Kind    Kind
	List    bool // each Set adds an item
	Choices []string

	set   func(s *Settings, text string) error
	texts func(s *Settings) []string // what was set, for files only
}

// For returns the options that any of the commands takes, in the order of the help.
func For(commands Command) []Option {
	return lo.Filter(table(), func(o Option, _ int) bool { return o.Commands&commands != 0 })
}

// Parse returns the settings of a command, from names of options and their values in turn.
func Parse(command Command, namesAndValues ...string) (*Settings, error) {
	s, options := &Settings{Command: command}, For(command)
	for pair := range slices.Chunk(namesAndValues, 2) {
		o, known := lo.Find(options, func(o Option) bool { return o.Name == pair[0] })
		if !known {
			return nil, fmt.Errorf("%s has no option --%s", command, pair[0])
		}
		if err := o.Set(s, lo.NthOrEmpty(pair, 1)); err != nil {
			return nil, fmt.Errorf("--%s: %w", o.Name, err)
		}
	}
	return s, nil
}

// Set stores a value in s. The error does not name the option, whose spelling
// only the caller knows.
func (v Value) Set(s *Settings, text string) error {
	if text == "" {
		return errors.New("the value is empty")
	}
	return v.set(s, text)
}

// IsFile reports whether the value is a path.
func (v Value) IsFile() bool { return v.Kind == Input || v.Kind == Output }

func one(kind Kind, field func(*Settings) *string) Value {
	return Value{
		Kind:  kind,
		set:   func(s *Settings, text string) error { *field(s) = text; return nil },
		texts: func(s *Settings) []string { return lo.Compact([]string{*field(s)}) },
	}
}

func many(kind Kind, field func(*Settings) *[]string) Value {
	return Value{
		Kind:  kind,
		List:  true,
		set:   func(s *Settings, text string) error { *field(s) = append(slices.Clip(*field(s)), text); return nil },
		texts: func(s *Settings) []string { return *field(s) },
	}
}

// names takes names of layers, between commas or as a Tcl list. A count of 0 stands for any number.
func names(form string, count int, field func(*Settings) *[]string) Value {
	return Value{Kind: Names, set: func(s *Settings, text string) error {
		words := strings.FieldsFunc(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
		if len(words) <= strings.Count(text, ",") || count > 0 && len(words) != count {
			return fmt.Errorf("%q is not of the form %s", text, form)
		}
		*field(s) = words
		return nil
	}}
}

func choice(store func(s *Settings, index int), choices ...string) Value {
	return Value{Kind: Choice, Choices: choices, set: func(s *Settings, text string) error {
		index := slices.Index(choices, strings.Replace(strings.ToLower(text), "center", "centre", 1))
		if index < 0 {
			return fmt.Errorf("%q is not one of %s", text, strings.Join(choices, ", "))
		}
		store(s, index)
		return nil
	}}
}

// word is a choice that is kept as it is spelled here.
func word(field func(*Settings) *string, choices ...string) Value {
	return choice(func(s *Settings, i int) { *field(s) = choices[i] }, choices...)
}

func toggle(field func(*Settings) *bool) Value {
	return Value{Kind: Switch, set: func(s *Settings, text string) error {
		switch strings.ToLower(text) {
		case "true", "yes", "on", "1":
			*field(s) = true
		case "false", "no", "off", "0":
			*field(s) = false
		default:
			return fmt.Errorf("%q is neither true nor false", text)
		}
		return nil
	}}
}

// lengths takes as many lengths as form has, such as "X,Y", or as few as least.
func lengths(form string, least int, store func(*Settings, []decimal.Number) error) Value {
	return Value{Kind: Lengths, set: func(s *Settings, text string) error {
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
		if err := noteUnit(s, text); err != nil {
			return err
		}
		return store(s, numbers)
	}}
}

// orAuto lets the word auto stand in place of lengths.
func orAuto(v Value, fields func(*Settings) (auto *bool, numbers *[]decimal.Number)) Value {
	setLengths := v.set
	v.Choices = []string{"auto"}
	v.set = func(s *Settings, text string) error {
		auto, numbers := fields(s)
		*auto, *numbers = strings.EqualFold(text, "auto"), nil
		if *auto {
			return nil
		}
		return setLengths(s, text)
	}
	return v
}

// noteUnit minds the unit of lengths for Solve. Parsing has turned nm and mm
// into microns, which the bare numbers in its files need not be.
func noteUnit(s *Settings, lengths string) error {
	if s.Command != Solve {
		return nil
	}
	lengths = strings.ToLower(lengths)
	if strings.Contains(lengths, "nm") || strings.Contains(lengths, "mm") {
		return errors.New("solve works in the files' own units; leave the unit out")
	}
	s.Tables.InMicrons = s.Tables.InMicrons || strings.ContainsAny(lengths, "um")
	return nil
}

func wholeNumber(text string, least int) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < least {
		return 0, fmt.Errorf("%q is not a whole number of %d or more", text, least)
	}
	return n, nil
}
