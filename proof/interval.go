package proof

import "math/big"

// interval has a lower and an upper end, which are never changed. Nil is infinite.
type interval [2]*big.Rat

func only(value *big.Rat) interval { return interval{value, value} }

func (in interval) isEmpty() bool { return in[0] != nil && in[1] != nil && in[0].Cmp(in[1]) > 0 }

func (in interval) plus(other interval) (out interval) {
	for k, end := range in {
		if end != nil && other[k] != nil {
			out[k] = new(big.Rat).Add(end, other[k])
		}
	}
	return out
}

func (in interval) minus(other interval) interval { return in.plus(other.scaled(big.NewRat(-1, 1))) }

// scaled takes a factor that is not 0.
func (in interval) scaled(factor *big.Rat) (out interval) {
	for k, end := range in {
		if end != nil {
			out[k] = new(big.Rat).Mul(end, factor)
		}
	}
	if factor.Sign() < 0 {
		out[0], out[1] = out[1], out[0]
	}
	return out
}

// times holds all products.
func (in interval) times(other interval) (out interval) {
	var isUnlimited [2]bool
	for corner := range 4 {
		a, b := in[corner/2], other[corner%2]
		sign, product := in.signAt(corner/2)*other.signAt(corner%2), new(big.Rat)
		if sign != 0 && (a == nil || b == nil) {
			isUnlimited[(sign+1)/2] = true
			continue
		} else if sign != 0 {
			product.Mul(a, b)
		}
		for k, beyond := range [2]int{-1, 1} {
			if out[k] == nil || product.Cmp(out[k]) == beyond {
				out[k] = product
			}
		}
	}
	for k := range out {
		if isUnlimited[k] {
			out[k] = nil
		}
	}
	return out
}

func (in interval) signAt(end int) int {
	if in[end] == nil {
		return 2*end - 1
	}
	return in[end].Sign()
}

func (in interval) meet(other interval) interval {
	for k, sign := range [2]int{1, -1} {
		if in[k] == nil || other[k] != nil && other[k].Cmp(in[k]) == sign {
			in[k] = other[k]
		}
	}
	return in
}

func (in interval) isWithin(other interval) bool {
	return (other[0] == nil || in[0] != nil && in[0].Cmp(other[0]) >= 0) && (other[1] == nil || in[1] != nil && in[1].Cmp(other[1]) <= 0)
}

// whole moves the lower end up to an integer, and the upper one down.
func (in interval) whole() interval {
	for k, end := range in {
		if end != nil && !end.IsInt() {
			floor := new(big.Int).Div(end.Num(), end.Denom())
			in[k] = new(big.Rat).SetInt(floor.Add(floor, big.NewInt(int64(1-k))))
		}
	}
	return in
}

func (in interval) bitLength() (most int) {
	for _, end := range in {
		if end != nil {
			most = max(most, end.Num().BitLen())
		}
	}
	return most
}
