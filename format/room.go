package format

// A model that would not fit in memory is refused while it is read. The price
// of a variable, a term and a row covers presolve and solve too, which need more
// than the reader. docs/limits.md says how the prices were measured.

import (
	"fmt"
	"strings"

	"uqp-presolve.example/uqp/internal/memory"
)

// Prices in bytes, with the garbage that the collector lets stand.
const (
	variableBytes = 400
	termBytes     = 250
	rowBytes      = 3000
	// Up to denseOrder variables, solve gives a dense model dense matrices.
	denseOrder     = 5200
	denseCellBytes = 125
	// A slice that grows has its old copies beside it.
	growth    = 4
	cellBytes = 24 * growth
	// A line is held in the buffer, in its earlier copies, and once more when tidied.
	textCopies = 3
	// freeRoom is taken without asking the system.
	freeRoom = 64 << 20
)

// room is the account of what a file needs.
type room struct {
	variables, terms, rows int64
	// Beside the model: the text at hand, the cells of a line, and all else.
	text, cells, other int64
	// available is what the system told, once it had to be asked.
	available memory.Room
}

func (r *room) modelBytes() int64 {
	bytes := r.variables*variableBytes + r.terms*termBytes + r.rows*rowBytes
	if cells := r.variables * r.variables; r.variables <= denseOrder && r.terms >= cells/8 {
		bytes += cells * denseCellBytes
	}
	return bytes
}

// admitVariables fails unless a model of n variables is within the limits.
func (s *source) admitVariables(n int) {
	s.limit(n, maxVariables, "variables")
	s.room.variables = int64(n)
	s.checkRoom()
}

// admitTerms fails unless a model of n terms is within the limits.
func (s *source) admitTerms(n int) {
	s.limit(n, maxTerms, "terms")
	s.room.terms = int64(n)
	s.checkRoom()
}

// admitTerm counts one more term.
func (s *source) admitTerm() { s.admitTerms(int(s.room.terms) + 1) }

// admitRows fails unless a model of n rows is within the limits.
func (s *source) admitRows(n int) {
	s.limit(n, maxRows, "rows")
	s.room.rows = int64(n)
	s.checkRoom()
}

// admitBytes fails unless the reader can take that many more bytes for itself.
func (s *source) admitBytes(bytes int64) {
	s.room.other += bytes
	s.checkRoom()
}

func (s *source) checkRoom() {
	r := &s.room
	need := r.modelBytes() + r.text + r.cells + r.other
	if need > max(freeRoom, r.available.Bytes) {
		s.askForRoom(need)
	}
}

func (s *source) askForRoom(need int64) {
	r := &s.room
	if r.available.Limit == "" {
		r.available = memory.Available()
	}
	if need <= r.available.Bytes {
		return
	}
	what := "reading this file"
	if 2*r.modelBytes() > need {
		var counts []string
		for k, count := range []int64{r.variables, r.terms, r.rows} {
			if count > 1 {
				counts = append(counts, fmt.Sprint(count, " ", []string{"variables", "terms", "rows"}[k]))
			}
		}
		what = "a model of " + strings.Join(counts, ", ")
	}
	const near = 1.1 // the count stopped where the room ran out, so it tells nothing
	if float64(need) > near*float64(r.available.Bytes) {
		what += ", which takes about " + memory.Size(need) + ","
	}
	s.fail("past the limit of memory: %s does not fit in the %s left under %s", what, memory.Size(r.available.Bytes), r.available.Limit)
}
