package proof

// A certificate with an order has a sparse Z, of any size. Its L is made column by column, in that order
// and in integers. What each entry then misses is known exactly, and is its part of the residual.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"
)

const (
	// factorBits bounds the entries of L, and largestSparse the order, so that a sum of products fits in 128 bits.
	factorBits    = 51
	largestSparse = 1 << 24
	// mostFill bounds the entries of L, which take 16 bytes each.
	mostFill = 1 << 28
	// mostPairs bounds the entries that a certificate adds to Z, which take about 120 bytes each.
	mostPairs = 1 << 25
)

// sparseMatrix has for each vertex its entries up to the diagonal.
type sparseMatrix []map[int]*big.Int

// wide is an integer of 128 bits.
type wide struct{ high, low uint64 }

func wideOf(x *big.Int) wide {
	var high, low big.Int
	high.Rsh(x, 64)
	low.Sub(x, low.Lsh(&high, 64))
	return wide{uint64(high.Int64()), low.Uint64()}
}

func (w wide) plus(x wide) wide {
	low, carry := bits.Add64(w.low, x.low, 0)
	return wide{w.high + x.high + carry, low}
}

func (w wide) plusProduct(x, y int64) wide {
	high, low := bits.Mul64(uint64(x), uint64(y))
	return w.plus(wide{high - uint64(x>>63&y) - uint64(y>>63&x), low})
}

func (w wide) abs() wide {
	if int64(w.high) < 0 {
		return wide{^w.high, ^w.low}.plus(wide{0, 1})
	}
	return w
}

func (w wide) float() float64 {
	size := w.abs()
	return math.Copysign(float64(size.high)*0x1p64+float64(size.low), float64(int64(w.high)))
}

func (w wide) big() *big.Int {
	x := big.NewInt(int64(w.high))
	return x.Add(x.Lsh(x, 64), new(big.Int).SetUint64(w.low))
}

// factorEntry is an entry of a column of L.
type factorEntry struct {
	place int32
	value int64
}

// sparseRoot is a factorization in progress. Rows and columns are places in the order.
type sparseRoot struct {
	waiting [][][]factorEntry // by place: what is left of the earlier columns whose next entry is there
	sums    []wide            // the present column of Z - LL'
	places  []int32           // where that may not be zero
	isInUse []bool
	missed  wide // the sum of the absolute entries of the finished columns, in both triangles
	fill    int
}

// residual returns a bound on the sum of the absolute entries of Z - LL'.
func (z sparseMatrix) residual(ctx context.Context, order []int32) (*big.Int, error) {
	n, place := len(z), make([]int32, len(z))
	sorted := slices.Sorted(slices.Values(order))
	if len(sorted) != n || sorted[0] != 0 || int(sorted[n-1]) != n-1 || len(slices.Compact(sorted)) != n {
		return nil, errors.New("the order of its certificate must name each vertex once")
	}
	for k, v := range order {
		place[v] = int32(k)
	}
	shift, columns := z.shift(), make([]map[int32]wide, n)
	for k := range columns {
		columns[k] = map[int32]wide{}
	}
	r := &sparseRoot{waiting: make([][][]factorEntry, n), sums: make([]wide, n), isInUse: make([]bool, n)}
	for u, row := range z {
		for v, entry := range row {
			columns[min(place[u], place[v])][max(place[u], place[v])] = wideOf(new(big.Int).Rsh(entry, shift))
			r.missed = r.missed.plus(wide{0, 2}) // the bits that were shifted out
		}
	}
	for k := 0; k < n && ctx.Err() == nil; k++ {
		r.gather(int32(k), columns[k])
		if !r.divide(int32(k)) {
			return nil, errWeakBound
		} else if r.fill > mostFill {
			return nil, fmt.Errorf("the order of its certificate is past the limit of %d entries in a factor", mostFill)
		}
	}
	missed := r.missed.big()
	return missed.Lsh(missed, shift), ctx.Err()
}

// shift returns how many bits the entries must lose to fit the product of two of L.
func (z sparseMatrix) shift() uint {
	longest := 0
	for _, row := range z {
		for _, entry := range row {
			longest = max(longest, entry.BitLen())
		}
	}
	return uint(max(0, longest+1-2*factorBits))
}

// gather sets the sums to a column of Z, less what the earlier columns of L give.
func (r *sparseRoot) gather(k int32, column map[int32]wide) {
	for place, entry := range column {
		r.places, r.sums[place], r.isInUse[place] = append(r.places, place), entry, true
	}
	for _, earlier := range r.waiting[k] {
		factor := -earlier[0].value
		for _, e := range earlier {
			if r.sums[e.place] = r.sums[e.place].plusProduct(factor, e.value); !r.isInUse[e.place] {
				r.places, r.isInUse[e.place] = append(r.places, e.place), true
			}
		}
		r.wait(earlier[1:])
	}
	r.waiting[k] = nil
}

func (r *sparseRoot) wait(column []factorEntry) {
	if len(column) > 0 {
		r.waiting[column[0].place] = append(r.waiting[column[0].place], column)
	}
}

// divide turns the sums into a column of L, and clears them. It reports whether the pivot is positive and all is in range.
func (r *sparseRoot) divide(k int32) bool {
	pivot := math.Floor(math.Sqrt(r.sums[k].float()))
	if !(1 <= pivot && pivot <= 1<<factorBits) {
		return false
	}
	slices.Sort(r.places)
	column := make([]factorEntry, 0, len(r.places))
	for _, place := range r.places {
		value := pivot
		if place != k {
			value = math.Round(r.sums[place].float() / pivot)
		}
		if math.Abs(value) > 1<<factorBits {
			return false
		}
		missed := r.sums[place].plusProduct(-int64(pivot), int64(value)).abs()
		r.missed = r.missed.plus(missed)
		if place != k {
			r.missed = r.missed.plus(missed)
			column = append(column, factorEntry{place, int64(value)})
		}
		r.sums[place], r.isInUse[place] = wide{}, false
	}
	r.places = r.places[:0]
	r.fill += len(column)
	r.wait(column)
	return true
}
