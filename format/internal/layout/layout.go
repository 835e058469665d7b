// Package layout reads and writes the four number layouts of the literature. All maximise,
// with upper limits: a header of sizes, the capacities, and a line for each item.
package layout

// Layout is one of them.
type Layout string

// The layouts.
const (
	Auto     Layout = ""
	ORLib    Layout = "orlib"    // numbered classes
	Plain    Layout = "plain"    // as ORLib, without the class numbers
	Hiremath Layout = "hiremath" // as ORLib, with several numbered instances
	Ragged   Layout = "ragged"   // each class after its size
)

// header names the sizes on the first line.
func (l Layout) header() []string {
	switch l {
	case Ragged:
		return []string{"classes", "dimensions"}
	case Hiremath:
		return []string{"instance", "classes", "items", "dimensions"}
	}
	return []string{"classes", "items", "dimensions"}
}
