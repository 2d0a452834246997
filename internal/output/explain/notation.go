package explain

// The notation is that of example 2.7 of Gueye and Michelon (2007), with the
// user's names, units and domain.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"uqp-presolve.example/uqp/model"
)

// How many items of a list, and summands of a sum, are written out.
const (
	longestList = 8
	longestSum  = 16
)

// Name returns the name of a variable as it stands in a formula.
func (l *Log) Name(v model.Var) string { return Quote(l.Header.Variables[v]) }

// Quote quotes a name that could be read as a number, as several words, or by a terminal.
func Quote(name string) string {
	odd := func(r rune) bool { return !unicode.IsPrint(r) || r == ' ' || r == '"' || r == unicode.ReplacementChar }
	if name == "" || strings.ContainsFunc(name, odd) || strings.ContainsAny(name[:1], "0123456789+-.") {
		return strconv.Quote(name)
	}
	return name
}

// domain picks the text for binary variables or for spins.
func (l *Log) domain(binary, spin string) string {
	if l.Header.Spin {
		return spin
	}
	return binary
}

// value writes what a variable that equals the literal is.
func (l *Log) value(lit model.Lit) string {
	switch {
	case lit == model.True:
		return "1"
	case lit == model.False:
		return l.domain("0", "-1")
	case lit.Positive():
		return l.Name(lit.Var())
	}
	return l.domain("1 - ", "-") + l.Name(lit.Var())
}

// assignment writes that a literal holds.
func (l *Log) assignment(lit model.Lit) string {
	return l.Name(lit.Var()) + " = " + l.value(model.True.If(lit.Positive()))
}

// zero writes a fixation, with the flipped literals first.
func (l *Log) zero(f, flipped []model.Lit) string {
	if len(f) == 1 {
		return l.assignment(f[0].Not())
	}
	var first, rest []string
	for _, lit := range f {
		factor := l.Name(lit.Var())
		if !lit.Positive() {
			factor = "(1 - " + factor + ")"
		} else if l.Header.Spin {
			factor = "(1 + " + factor + ")"
		}
		if slices.Contains(flipped, lit) {
			first = append(first, factor)
		} else {
			rest = append(rest, factor)
		}
	}
	var text strings.Builder
	previous := ""
	for _, factor := range append(first, rest...) {
		if previous != "" && !(strings.HasPrefix(previous, "(1 ") && strings.HasPrefix(factor, "(1 ")) {
			text.WriteByte(' ')
		}
		text.WriteString(factor)
		previous = factor
	}
	return text.String() + " = 0"
}

// list writes "a, b and c", and counts the end of a long list.
func list[T any](items []T, word func(T) string) string {
	var words []string
	for k, item := range items {
		if k == longestList && len(items) > longestList+1 {
			words = append(words, fmt.Sprint(len(items)-k, " more"))
			break
		}
		words = append(words, word(item))
	}
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

func (l *Log) names(lits []model.Lit) string {
	return list(lits, func(lit model.Lit) string { return l.Name(lit.Var()) })
}

func (l *Log) stepList(ids []ID) string {
	var numbers []int
	for _, id := range ids {
		numbers = append(numbers, int(l.owner[id])+1)
	}
	numbers = slices.Compact(numbers)
	return number(len(numbers), "step ", "steps ") + list(numbers, strconv.Itoa)
}

// number picks the singular or the plural.
func number(n int, one, many string) string {
	if n == 1 {
		return one
	}
	return many
}

// gainUnit is the user's value of an improvement by 1, which is positive in either sense.
func (l *Log) gainUnit() model.Decimal { return l.unit.Mul(model.Int(int64(l.unit.Sign()))) }

// inequality writes a sum of numbers times a unit, its total, and its sign.
func inequality(numbers []int64, unit model.Decimal) string {
	var text []byte
	var total, rest model.Decimal
	for k, n := range numbers {
		switch d := model.Int(n).Mul(unit); {
		case k >= longestSum && len(numbers) > longestSum+1:
			rest = rest.Add(d)
		case k == 0:
			text, total = d.Append(text), d
		default:
			text, total = appendSigned(text, d), total.Add(d)
		}
	}
	if len(numbers) > longestSum+1 {
		text = fmt.Appendf(appendSigned(text, rest), " [%d more terms]", len(numbers)-longestSum)
	}
	if total = total.Add(rest); len(numbers) > 1 {
		text = total.Append(append(text, " = "...))
	}
	if total.Sign() == 0 && len(numbers) == 1 {
		return "0 = 0"
	}
	return string(text) + [...]string{" < 0", "", " > 0"}[1+total.Sign()]
}

func appendSigned(text []byte, d model.Decimal) []byte {
	if d.Sign() < 0 {
		return d.Neg().Append(append(text, " - "...))
	}
	return d.Append(append(text, " + "...))
}
