package propagate

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"uqp-presolve.example/uqp/model"
)

// WriteDIMACS writes fixations as clauses that any SAT solver reads. Variable v
// is number v + 1, and a comment gives its name.
func WriteDIMACS(w io.Writer, names []string, fixations []model.Fixation) error {
	out := bufio.NewWriter(w)
	for v, name := range names {
		fmt.Fprintf(out, "c %d %q\n", v+1, name)
	}
	fmt.Fprintf(out, "p cnf %d %d\n", len(names), len(fixations))
	for _, f := range fixations {
		line := out.AvailableBuffer()
		for _, l := range f {
			if l.Positive() {
				line = append(line, '-')
			}
			line = append(strconv.AppendInt(line, int64(l.Var())+1, 10), ' ')
		}
		out.Write(append(line, "0\n"...))
	}
	return out.Flush()
}
