package meet

import (
	"fmt"
	"os"
	"strconv"
)

func Env(name string, d int64) int64 {
	if v, err := strconv.ParseInt(os.Getenv(name), 10, 64); err == nil {
		return v
	}
	return d
}
func (r *Round) Debug() string {
	p := r.plan
	return fmt.Sprintf("T %.2g=%.2gx%.2g Q %.2g=%.2gx%.2g M %.2g P %d stages %d moves %d", p.table.size, p.table.innerSize, p.table.outerSize, p.probe.size, p.probe.innerSize, p.probe.outerSize, p.matchRate*p.table.size*p.probe.size, r.partitions, len(p.stages), len(p.moves))
}
