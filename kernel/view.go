package kernel

import (
	"unsafe"

	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
)

// The packages below this one cannot name its types, so package model declares the same structs, field for field,
// and these functions look at one as the other. TestTheModelMirrorsThePublicTypes keeps them the same.
//
// Each safe way costs more. With aliases of the model's types, go doc would show no fields. Go converts a struct
// only if its fields have identical types, which nested ones such as []Class do not. And a copy of a large problem
// would double the memory.

func (p *Problem) view() *model.Problem { return (*model.Problem)(unsafe.Pointer(p)) }

func (item *Item) view() *model.Item { return (*model.Item)(unsafe.Pointer(item)) }

func (n Number) view() decimal.Number { return decimal.Number(n) }

func (n *Number) pointer() *decimal.Number { return (*decimal.Number)(n) }

func viewTaken(taken []Taken) []model.Taken { return *(*[]model.Taken)(unsafe.Pointer(&taken)) }

func publicTaken(taken []model.Taken) []Taken { return *(*[]Taken)(unsafe.Pointer(&taken)) }

func publicUsage(usage []model.Usage) []Usage { return *(*[]Usage)(unsafe.Pointer(&usage)) }

func publicProblem(p *model.Problem) *Problem { return (*Problem)(unsafe.Pointer(p)) }
