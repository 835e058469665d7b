package generators

import (
	"math/rand/v2"

	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
)

// Fleet describes a random instance in which each class goes on one of several machines.
type Fleet struct {
	Classes, Machines int
	Resources         int   // the dimensions of a machine
	Weights, Profits  int64 // each is drawn from 1 to this
	// Room is the capacity, as a part of what an average choice with every class would load.
	Room float64
	// Uniform gives a class the same profit and weights on every machine, and Equal gives the
	// machines the same capacities.
	Uniform, Equal bool
	// These are the chances that a class may stay off the machines, that it is barred from one,
	// and that it has a second item on one.
	Optional, Barred, Doubled float64
	Budget                    bool // a last dimension that all machines share
	Cut                       bool // the sum of two machines' first dimensions, halved and rounded down
	Sparse                    bool
}

// RandomFleet draws a Fleet that is small enough for brute force.
func RandomFleet(random *rand.Rand) Fleet {
	oneIn := func(n int) bool { return random.IntN(n) == 0 }
	machines := 2 + random.IntN(3)
	return Fleet{
		Classes: 10 - machines - random.IntN(2), Machines: machines, Resources: oneOf(random, 1, 1, 2),
		Weights: oneOf[int64](random, 4, 12, 30, 300, 1e6, 1e16),
		Profits: oneOf[int64](random, 1, 5, 50, 50, 1e5, 1e17),
		Room:    oneOf(random, 0.5, 0.8, 1.05, 1.2), Uniform: oneIn(2), Equal: !oneIn(3),
		Optional: oneOf(random, 0, 0.6, 1), Barred: oneOf(random, 0, 0, 0.2), Doubled: oneOf(random, 0, 0, 0, 0.2),
		Budget: oneIn(5), Cut: oneIn(4), Sparse: oneIn(2),
	}
}

// Instance draws the instance.
func (f Fleet) Instance(random *rand.Rand) *flat.Instance {
	machineDims, budgets := f.Machines*f.Resources, 0
	if f.Budget {
		budgets = 1
	}
	draw := func() item { // with the weights of one machine
		drawn := item{1 + random.Int64N(f.Profits)}
		for range f.Resources + budgets {
			drawn = append(drawn, 1+random.Int64N(f.Weights))
		}
		return drawn
	}
	on := func(machine int, drawn item) item {
		it := make(item, 1+machineDims)
		it[0] = drawn[0]
		copy(it[1+machine*f.Resources:], drawn[1:][:f.Resources])
		return append(it, drawn[1+f.Resources:]...)
	}
	classes := make([]class, f.Classes)
	for i := range classes {
		usual := draw()
		for machine := range f.Machines {
			if !f.Uniform {
				usual = draw()
			}
			if machine == i%f.Machines || random.Float64() >= f.Barred {
				classes[i] = append(classes[i], on(machine, usual))
			}
			if random.Float64() < f.Doubled {
				classes[i] = append(classes[i], on(machine, draw()))
			}
		}
		if random.Float64() < f.Optional {
			off := make(item, 1+machineDims+budgets)
			off[0] = random.Int64N(f.Profits/4 + 1)
			classes[i] = append(classes[i], off)
		}
	}

	load := f.Room * float64(f.Classes) * float64(f.Weights+1) / 2
	capacity := make([]int64, machineDims)
	for k := range capacity {
		capacity[k] = int64(load / float64(f.Machines) * (0.8 + 0.4*random.Float64()))
		if f.Equal {
			capacity[k] = capacity[k%f.Resources]
		}
	}
	if f.Budget {
		capacity = append(capacity, int64(0.9*load))
	}
	in := build(classes, capacity, f.Sparse)
	if f.Cut && !in.Overfull() {
		halves := make([]int64, in.Items())
		for j := range halves {
			halves[j] = (in.At(int32(j), 0) + in.At(int32(j), f.Resources)) / 2
		}
		in.AddCut(halves, (in.Capacity[0]+in.Capacity[f.Resources])/2)
	}
	return in
}
