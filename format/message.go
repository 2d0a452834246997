package format

// Errors and warnings. Both quote the file, so both pass through [harmless].

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// failure carries an error in the input up to catch.
type failure struct{ error }

func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = harmlessError{r.error}
	default:
		panic(r)
	}
}

// harmlessError prints its cause through [harmless].
type harmlessError struct{ cause error }

func (e harmlessError) Error() string { return harmless(e.cause.Error()) }
func (e harmlessError) Unwrap() error { return e.cause }

// harmless spells out whatever a terminal would obey rather than show.
func harmless(text string) string {
	var out strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if unicode.IsGraphic(r) && r != utf8.RuneError {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.Quote(text[:size]), `"`))
		}
		text = text[size:]
	}
	return out.String()
}

func (s *source) place(line int) string {
	if line == 0 {
		return s.name
	}
	return fmt.Sprintf("%s:%d", s.name, line)
}

func (s *source) fail(format string, args ...any) { s.failAt(s.line, format, args...) }

// failAt blames a line, or with 0 the whole file.
func (s *source) failAt(line int, format string, args ...any) {
	if s.legacy && !s.remarks.latin {
		format += " (the file is not UTF-8; --encoding names its code page)"
	}
	panic(failure{fmt.Errorf("%s: %w", s.place(line), fmt.Errorf(format, args...))})
}

// check fails with an error, if there is one.
func (s *source) check(err error) {
	if err != nil {
		s.fail("%w", err)
	}
}

// warnOnce keeps the first warning of each kind.
func (s *source) warnOnce(kind, format string, args ...any) {
	s.warnOnceAt(s.line, kind, format, args...)
}

func (s *source) warnOnceAt(line int, kind, format string, args ...any) {
	if !slices.Contains(s.warned, kind) {
		s.warned = append(s.warned, kind)
		s.warnings = append(s.warnings, harmless(s.place(line)+": "+fmt.Sprintf(format, args...)))
	}
}

// quote shortens and quotes text for a message.
func quote(text []byte) string {
	const most = 40
	text = bytes.TrimSpace(text)
	if len(text) > most {
		return fmt.Sprintf("%q...", text[:most])
	}
	return fmt.Sprintf("%q", text)
}

// joined quotes the start of a row.
func joined(fields [][]byte) string {
	const most = 40
	return quote(bytes.Join(fields[:min(len(fields), most)], []byte(" ")))
}

func found(fields [][]byte) string {
	if fields == nil {
		return "the end of the file"
	}
	return joined(fields)
}
