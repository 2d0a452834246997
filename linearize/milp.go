package linearize

// longestFixation is the most literals of a fixation that is worth a row.
const longestFixation = 3

// milp is the classical form without the rows that no optimum presses against,
// and with the short fixations as rows. It keeps some optimum.
func (b *builder) milp() error {
	b.addCosts(b.m.Objective)
	b.addModelRows()
	b.holdProducts(0)
	for _, f := range b.Fixations {
		if len(f) <= longestFixation {
			b.AddFixation(f)
		}
	}
	return nil
}
