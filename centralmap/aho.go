package centralmap

import (
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
)

// AHO returns Φ(X,S) = (XS + SX)/2, the map of Alizadeh, Haeberly and Overton
// (Burer and Monteiro, section 4.1).
func AHO() CentralMap { return builtin{definition: ahoMap} }

var ahoMap = &definition{"aho", func(p algebra.Pair) (expansion, error) { return aho{p.X, p.S}, nil }}

// aho follows equations (44) and (45).
type aho struct{ x, s algebra.Matrix }

func (m aho) phi() algebra.Matrix { return m.x.SymMul(1, m.s) }
func (m aho) phiX() cone.Operator { return lyapunov(m.s) }
func (m aho) phiS() cone.Operator { return lyapunov(m.x) }

func (aho) phiSecond(a, b algebra.Matrix) algebra.Matrix { return a.SymMul(2, b) }
