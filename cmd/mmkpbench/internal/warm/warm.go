// Package warm shortens the start of the process, by being imported and by [Expect].
//
// Much of that start is page faults, as the libraries' initialisers fill the first megabyte or two
// of the heap. On Linux this package asks for huge pages there, so two faults do for hundreds. Go
// initialises packages in the order of their paths as far as their imports allow, so this one, which
// needs next to nothing, comes before the costly ones. It is only advice: if it fails, nothing changes.
package warm
