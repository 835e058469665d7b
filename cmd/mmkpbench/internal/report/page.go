package report

import (
	"encoding/base64"
	"html/template"
	"io"
	"os"
	"path/filepath"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/store"
)

const page = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>mmkp study report</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem; color: #222; background: #fff }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .7rem; text-align: right; white-space: nowrap; border-bottom: 1px solid #e4e4e4 }
th { white-space: normal; vertical-align: bottom }
th:first-child, td:first-child { text-align: left }
img { width: 100%; margin: .8rem 0 }
div { overflow-x: auto }
</style>
<h1>mmkp study report</h1>
<p>Table and figure numbers follow Han, Leblet and Simon, “Hard Multidimensional Multiple Choice Knapsack Problems, an Empirical Study”.</p>
<ul>{{range .Notes}}<li>{{.}}</li>{{end}}</ul>
<h2>Table 3</h2>
<p>{{.Caption}}</p>
<div><table>
{{range $at, $row := .Rows}}<tr>{{range $row}}{{if $at}}<td>{{.}}</td>{{else}}<th>{{.}}</th>{{end}}{{end}}</tr>
{{end}}</table></div>
<h2>Figures</h2>
{{range .Images}}<img alt="{{.Title}}" src="{{.Source}}">
{{end}}{{with .Absent}}<h2>Not drawn</h2>
<ul>{{range .}}<li>{{.}}</li>{{end}}</ul>{{end}}
</html>
`

type image struct {
	Title  string
	Source template.URL
}

// PageName is the self-contained page that WriteFolder writes.
const PageName = "index.html"

// WriteFolder writes the table in each form, each figure as SVG and PNG, and the page. It
// returns a sentence for each figure that the results have no data for.
func (r *Report) WriteFolder(dir string) (absent []string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	files := map[string]func(io.Writer) error{"table-3.txt": r.WriteText, "table-3.md": r.WriteMarkdown, "table-3.csv": r.WriteCSV}
	var images []image
	for _, f := range r.figures() {
		if len(f.panels) == 0 {
			absent = append(absent, f.name+" needs "+f.needs)
			continue
		}
		svg, png, err := f.render()
		if err != nil {
			return nil, err
		}
		for extension, data := range map[string][]byte{".svg": svg, ".png": png} {
			files[f.name+extension] = func(w io.Writer) error {
				_, err := w.Write(data)
				return err
			}
		}
		images = append(images, image{f.title, template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg))})
	}
	files[PageName] = func(w io.Writer) error {
		return template.Must(template.New("").Parse(page)).Execute(w, struct {
			Notes, Absent []string
			Caption       string
			Rows          [][]string
			Images        []image
		}{r.Notes(), absent, r.caption(), r.rows(), images})
	}
	for name, write := range files {
		if err := store.Write(filepath.Join(dir, name), write); err != nil {
			return nil, err
		}
	}
	return absent, nil
}
