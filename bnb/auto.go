package bnb

// choose settles the method of the component, at its root. It reports whether
// the trials that this took have solved the component.
func (w *solver) choose() bool {
	if method := w.scheduler.options.Method; method != Auto {
		w.use(method)
		return false
	}
	w.use(CP)
	return false
}
