package linearize

// classical is Fortet's linearization (1959). Each product x_i x_j becomes a
// column z with
//
//	0 <= z,   z <= x_i,   z <= x_j,   z >= x_i + x_j - 1,
//
// which leave z = x_i x_j alone at every binary point. It keeps every feasible
// point, and takes one column and three rows for each product.
func (b *builder) classical() error {
	b.addCosts(b.objective)
	b.addModelRows()
	b.holdProducts(both)
	return nil
}

// oneSided is the classical form without the rows that no optimum presses against.
func (b *builder) oneSided() {
	b.addCosts(b.objective)
	b.addModelRows()
	b.holdProducts(0)
}
