package uqp

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// Verify checks a log against its model, as [proof.Check] does. Given a map, it also
// checks that the log leads to that map, or else returns a [proof.ErrMap].
func Verify(ctx context.Context, original *model.Model, log *proof.Reader, m *Map) (proof.Outcome, error) {
	if m == nil {
		return proof.Check(ctx, original, log, nil)
	} else if m.undo == nil {
		return proof.Outcome{}, errEmptyMap
	}
	reduction, _ := json.Marshal(m.undo) // numbers always encode
	outcome, err := proof.Check(ctx, original, log, reduction)
	switch {
	case err != nil:
		return outcome, err
	case m.fingerprint != log.Header.Fingerprint:
		return proof.Outcome{}, fmt.Errorf("%w: it was made for another model", proof.ErrMap)
	case m.shufflesNames(original):
		return proof.Outcome{}, fmt.Errorf("%w: its written names are out of order", proof.ErrMap)
	}
	return outcome, nil
}

// shufflesNames reports whether a written name is that of another kept variable,
// unless the format has numbered the variables in place of naming them.
func (m *Map) shufflesNames(original *model.Model) bool {
	places := map[string]int{}
	for at, v := range m.undo.Kept() {
		places[original.Names[v]] = at
	}
	for at, name := range m.Layout.Names {
		number, err := strconv.Atoi(strings.TrimLeft(name, "xb"))
		numbered := err == nil && slices.Contains([]int{at, at + 1}, number)
		if place, taken := places[name]; taken && place != at && !numbered {
			return true
		}
	}
	return false
}
