//go:build !(linux || darwin || freebsd || netbsd || openbsd)

package study

import "os"

// lock cannot tell here whether another process is writing the file.
func lock(*os.File) bool { return true }
