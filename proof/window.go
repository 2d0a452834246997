package proof

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"uqp-presolve.example/uqp/model"
)

const maxWindow = 10

// window checks a tie between variables of a small set by trying all their
// values. Flipping a subset A lowers the energy by at least twice
//
//	sum of w s_u s_v over the edges and fields that leave A inside the window
//	- sum of |w| over the edges that leave A and the window.
//
// Each pattern that breaks the tie needs a subset, of variables in no row, for
// which that is positive; or, to keep one optimum, zero with the tie restored.
func (c *checker) window(s *Step) error {
	t, err := onlyTie(s)
	if err != nil {
		return err
	}
	size := len(s.Window)
	if size > maxWindow {
		return fmt.Errorf("the window is past the limit of %d variables", maxWindow)
	}
	bit := func(v model.Var) uint {
		if at := slices.IndexFunc(s.Window, func(l model.Lit) bool { return l.Var() == v }); at >= 0 {
			return 1 << at
		}
		return 0
	}
	if bit(t.Var) == 0 || t.To >= 0 && bit(t.To.Var()) == 0 {
		return errors.New("the tie is not inside the window")
	}
	w := frame{tied: bit(t.Var) | bit(t.To.Var()), size: size, strict: s.KeepsAll}
	for i, l := range s.Window {
		if c.unconstrained(l) == nil {
			w.movable |= 1 << i
		}
		w.fields[i], w.outer[i] = c.fields[l.Var()], c.mass[l.Var()]
		for j, k := range s.Window {
			w.inner[i][j] = c.edges[l.Var()][k.Var()]
			w.outer[i] -= abs(w.inner[i][j])
		}
	}
	for ones := range uint(1) << size {
		other := t.To < 0 || ones&bit(t.To.Var()) != 0
		if (ones&bit(t.Var) != 0) != (other == t.To.Positive()) && !w.improvable(ones) {
			return errors.New("a pattern that breaks the tie has no flip that is as good")
		}
	}
	return nil
}

// frame is a window, with its variables as bits.
type frame struct {
	size          int
	inner         [maxWindow][maxWindow]int64
	fields, outer [maxWindow]int64
	movable, tied uint
	strict        bool
	gains         [1 << maxWindow]int64
}

func (w *frame) improvable(ones uint) bool {
	sign := func(i int) int64 { return int64(ones>>i&1)*2 - 1 }
	works := func(set uint) bool {
		return w.gains[set] > 0 || w.gains[set] == 0 && !w.strict && bits.OnesCount(set&w.tied) == 1
	}
	for i := range w.size {
		pull := w.fields[i]
		for j := range w.size {
			pull += w.inner[i][j] * sign(j)
		}
		if w.gains[1<<i] = pull*sign(i) - w.outer[i]; w.movable>>i&1 == 1 && works(1<<i) {
			return true
		}
	}
	for set := uint(1); set < 1<<w.size; set++ {
		i, rest := bits.TrailingZeros(set), set&(set-1)
		if set&^w.movable != 0 || rest == 0 {
			continue
		}
		w.gains[set] = w.gains[rest] + w.gains[1<<i]
		for ; rest != 0; rest &= rest - 1 {
			j := bits.TrailingZeros(rest)
			w.gains[set] -= 2 * w.inner[i][j] * sign(i) * sign(j)
		}
		if works(set) {
			return true
		}
	}
	return false
}
