package bblp

import (
	"os"
	"strconv"
)

func Env(name string, d int64) int64 {
	if v, err := strconv.ParseInt(os.Getenv(name), 10, 64); err == nil {
		return v
	}
	return d
}
