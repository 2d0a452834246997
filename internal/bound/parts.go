package bound

// Rest is the result of a search that has left some parts of its node undone.
func Rest(parts []Part, cutoff int64, warm Warm) Result {
	for _, p := range parts {
		cutoff = min(cutoff, p.Bound)
	}
	return Result{Bound: cutoff, Parts: parts, Warm: warm}
}
