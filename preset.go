package uqp

import (
	"fmt"

	"uqp-presolve.example/uqp/bnb"
)

// Preset is a published method, run as published. The zero value is none.
type Preset string

// PresetPaper is the method of Gueye and Michelon (2007) and nothing else: their
// four rules, and then CLEF++ with their cuts and the Δ rule. It settles the
// effort, the method and the branching rule, and is the default form of an
// export. Rules may still be disabled, as the paper does with equality.
const PresetPaper Preset = "paper"

// paperForm is the form that PresetPaper exports.
const paperForm = "clef++"

// checkPreset reports a preset that does not exist, and the options that contradict one.
func (o Options) checkPreset() error {
	switch {
	case o.Preset == "":
	case o.Preset != PresetPaper:
		return fmt.Errorf("the only preset is %s, not %q", PresetPaper, o.Preset)
	case o.Effort != "" && o.Effort != EffortDefault:
		return fmt.Errorf("the preset paper sets its own effort, so it cannot be %s", o.Effort)
	case len(o.Only) > 0:
		return fmt.Errorf("the preset paper chooses its own rules, not only %v; disable those of its four that you do not want", o.Only)
	}
	return nil
}

// tree returns the method and the branching rule, which a preset may settle.
func (o SolveOptions) tree() (bnb.Method, bnb.Branch, error) {
	switch {
	case o.Preset != PresetPaper:
		return o.Method, o.Branch, nil
	case o.Method != "" && o.Method != bnb.Auto && o.Method != bnb.CLEFPlus:
		return "", "", fmt.Errorf("the preset paper uses the method %s, not %s", bnb.CLEFPlus, o.Method)
	case o.Branch != "" && o.Branch != bnb.AutoBranch && o.Branch != bnb.Delta:
		return "", "", fmt.Errorf("the preset paper uses the branching rule %s, not %s", bnb.Delta, o.Branch)
	}
	return bnb.CLEFPlus, bnb.Delta, nil
}
