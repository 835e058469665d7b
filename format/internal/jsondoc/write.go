package jsondoc

import (
	"bufio"
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/kernel"
)

// writer builds a problem's text, and puts in the commas.
type writer struct {
	text []byte
	keys []string // the dimensions' quoted names, if sparse items are written by them
}

// Write writes a valid problem on one line, with a part of it unless that is nil. The version is 1 unless the problem
// has sparse items, counts or copies, or the part needs 2. A fault in writing is left for Flush to report.
func Write(out *bufio.Writer, p kernel.Problem, part *kernel.Part) error {
	var w writer
	sparse, counts := survey(p)
	if sparse {
		if _, shared := uniqueNames(p); shared == "" {
			for k := range p.Dimensions {
				w.keys = append(w.keys, Quote(names.Dimension(p, k))+":")
			}
		} else if len(p.Dimensions) > kernel.MaxDimensions {
			return fmt.Errorf("sparse weights are stored by name, but more than one dimension is called %q", shared)
		}
	}
	format, sense := problemFormat, "max"
	if part != nil {
		format = partFormat
	}
	if p.Minimize {
		sense = "min"
	}
	sharesMeet := part != nil && bytes.Contains(part.Region, []byte(`"ladder"`))
	w.add(`{"format":` + Quote(format))
	w.number(`"version":`, *Seal(format, w.keys != nil || counts || sharesMeet).Version)
	w.name(p.Name)
	w.add(`"sense":` + Quote(sense) + `,"dimensions":[`)
	for _, d := range p.Dimensions {
		w.dimension(d)
	}
	w.close("]")
	w.add(`"classes":[`)
	for _, class := range p.Classes {
		w.openClass(class)
		for j := range class.Items {
			w.item(&class.Items[j], len(p.Dimensions))
			last := len(w.text) - 1 // which stays, for the next comma
			_, _ = out.Write(w.text[:last])
			w.text = append(w.text[:0], w.text[last])
		}
		w.close("]}")
	}
	w.close("]")
	if part != nil {
		var text bytes.Buffer
		if err := Encode(&text, part); err != nil {
			return err
		}
		w.add(`"part":` + strings.TrimSpace(text.String()))
	}
	w.close("}\n")
	_, _ = out.Write(w.text)
	return nil
}

func survey(p kernel.Problem) (sparse, counts bool) {
	for _, class := range p.Classes {
		counts = counts || class.Take != nil
		for j := range class.Items {
			sparse = sparse || class.Items[j].Sparse != nil
			counts = counts || class.Items[j].Copies > 1
		}
	}
	return sparse, counts
}

// Quote returns a name as a JSON string.
func Quote(name string) string {
	if !strings.ContainsFunc(name, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		return `"` + name + `"`
	}
	var text strings.Builder
	_ = Encode(&text, name) // any string can be
	return strings.TrimSuffix(text.String(), "\n")
}

// add begins an element of the open object or array.
func (w *writer) add(text string) {
	if last := len(w.text) - 1; last >= 0 && w.text[last] != '{' && w.text[last] != '[' {
		w.text = append(w.text, ',')
	}
	w.text = append(w.text, text...)
}

func (w *writer) close(text string) { w.text = append(w.text, text...) }

func (w *writer) number(key string, n kernel.Number) {
	w.add(key)
	w.text, _ = n.AppendText(w.text) // a valid problem's numbers are finite
}

func (w *writer) name(name string) {
	if name != "" {
		w.add(`"name":` + Quote(name))
	}
}

func (w *writer) dimension(d kernel.Dimension) {
	w.add("{")
	w.name(d.Name)
	if d.Min != nil {
		w.number(`"min":`, *d.Min)
	}
	if d.Max != nil {
		w.number(`"max":`, *d.Max)
	}
	w.close("}")
}

func (w *writer) openClass(class kernel.Class) {
	w.add("{")
	w.name(class.Name)
	if class.Optional {
		w.add(`"optional":true`)
	}
	if take := class.Take; take != nil {
		w.add(`"take":{"min":` + strconv.Itoa(take.Min))
		if take.Max != kernel.Unlimited {
			w.add(`"max":` + strconv.Itoa(take.Max))
		}
		w.close("}")
	}
	w.add(`"items":[`)
}

func (w *writer) item(item *kernel.Item, dimensions int) {
	w.add("{")
	w.name(item.Name)
	w.number(`"value":`, item.Value)
	if item.Sparse != nil && w.keys != nil {
		w.add(`"weights":{`)
		for at, k := range item.Sparse.Dimensions {
			w.number(w.keys[k], item.Sparse.Weights[at])
		}
		w.close("}")
	} else {
		w.add(`"weights":[`)
		for k := range dimensions {
			w.number("", item.Weight(k))
		}
		w.close("]")
	}
	if item.Copies == kernel.Unlimited {
		w.add(`"copies":"Infinity"`)
	} else if item.Copies > 1 {
		w.add(`"copies":` + strconv.Itoa(item.Copies))
	}
	w.close("}")
}
