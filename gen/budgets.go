package gen

import (
	"math/big"

	"github.com/mmkp/mmkp/kernel"
)

// budgets builds a dense problem with upper limits between the lightest and heaviest totals.
type budgets struct {
	problem                    kernel.Problem
	profitPlaces, weightPlaces int     // decimal places
	least, most                []int64 // by dimension: the lightest and heaviest total
}

func newBudgets(dims, profitPlaces, weightPlaces int) *budgets {
	return &budgets{
		profitPlaces: profitPlaces, weightPlaces: weightPlaces, least: make([]int64, dims), most: make([]int64, dims),
	}
}

// add appends a class. Its numbers count their last decimal place, and an item's weights are adjacent.
func (b *budgets) add(optional bool, profits, weights []int64) {
	dims := len(b.least)
	items, numbers := make([]kernel.Item, len(profits)), make([]kernel.Number, len(weights))
	for j, profit := range profits {
		items[j] = kernel.Item{Value: kernel.Decimal(profit, -b.profitPlaces), Weights: numbers[j*dims:][:dims:dims]}
	}
	for k := range dims {
		least, most := weights[k], weights[k]
		for at := k; at < len(weights); at += dims {
			numbers[at] = kernel.Decimal(weights[at], -b.weightPlaces)
			least = min(least, weights[at])
			most = max(most, weights[at])
		}
		b.most[k] += most
		if !optional {
			b.least[k] += least
		}
	}
	b.problem.Classes = append(b.problem.Classes, kernel.Class{Optional: optional, Items: items})
}

// at returns the problem with each limit level ÷ (levels + 1) of the way, rounded down.
func (b *budgets) at(level, levels int) kernel.Problem {
	steps := new(big.Int).SetUint64(uint64(levels) + 1)
	return b.within(func(least, most int64) int64 {
		part := big.NewInt(most - least)
		return least + part.Quo(part.Mul(part, big.NewInt(int64(level))), steps).Int64()
	})
}

func (b *budgets) within(limit func(least, most int64) int64) kernel.Problem {
	p := b.problem
	p.Dimensions = make([]kernel.Dimension, len(b.least))
	for k, least := range b.least {
		p.Dimensions[k].Max = new(kernel.Decimal(limit(least, b.most[k]), -b.weightPlaces))
	}
	return p
}
