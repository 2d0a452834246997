package uqp

import (
	"encoding/json"
	"math/big"
	"strconv"

	"uqp-presolve.example/uqp/model"
)

// rational returns nil for anything but a number.
func rational(number json.Number) *big.Rat {
	d, err := model.ParseDecimal([]byte(number))
	if err != nil {
		return nil
	}
	return d.Rat()
}

// exactly returns the shortest decimal of a finite float, so that 0.1 is a tenth.
func exactly(f float64) *big.Rat { return rational(json.Number(strconv.FormatFloat(f, 'g', -1, 64))) }

func distance(a, b *big.Rat) *big.Rat {
	d := new(big.Rat).Sub(a, b)
	return d.Abs(d)
}
