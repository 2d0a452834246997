package format

// Limits on input. Those on a single number belong to [model.ParseDecimal].
const (
	maxVariables = 20_000_000
	maxRows      = 20_000_000
	maxTerms     = 200_000_000
	maxLabel     = maxVariables - 1 // in a COO file
	maxToken     = 4096             // bytes in a name or a number
	maxFactors   = 4096             // in a product
	maxHeld      = 1 << 32          // bytes in memory at once: a line, a look ahead or a JSON text
	maxSize      = 1 << 34          // bytes, after decompression
	maxCells     = 1 << 20          // in a row of a table; a square one is past maxSize long before
	maxNesting   = 64               // of JSON and XML
)

// limit fails when there are too many of something.
func (s *source) limit(count, most int, what string) {
	if count > most {
		s.fail("past the limit of %d %s", most, what)
	}
}

func (s *source) limitHeld(text []byte) {
	if int64(len(text)) >= maxHeld {
		s.fail("past the limit of %d GiB on a line, on the comments above a model, and on JSON", maxHeld>>30)
	}
}

// plausible caps a number of entries that a header claims at what the file's
// size could hold, so that it is safe to allocate.
func (s *source) plausible(claimed int) int {
	const shortest = len("1 2 3\n")
	return int(min(int64(claimed), s.size/int64(shortest)))
}
