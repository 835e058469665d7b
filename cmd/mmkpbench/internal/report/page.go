package report

import (
	"encoding/base64"
	"fmt"
	"html"
	"io"
	"os"
	"path/filepath"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/store"
)

// PageName is the self-contained page that WriteFolder writes.
const PageName = "index.html"

// WriteFolder writes the table in each form, each figure as SVG and PNG, and the page. It
// returns a sentence for each figure that the results have no data for.
func (r *Report) WriteFolder(dir string) (absent []string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	files := map[string]func(io.Writer) error{
		"table-3.txt": store.Text(r.Text()), "table-3.md": store.Text(r.Markdown()), "table-3.csv": store.Text(r.CSV()),
	}
	var drawn []*figure
	for _, f := range r.figures() {
		if len(f.Panels) == 0 {
			absent = append(absent, f.name+" needs "+f.needs)
			continue
		}
		drawn = append(drawn, f)
		files[f.name+".svg"] = store.Text(f.SVG())
		files[f.name+".png"] = f.WritePNG
	}
	files[PageName] = store.Text(r.page(drawn, absent))
	for name, write := range files {
		if err := store.Write(filepath.Join(dir, name), write); err != nil {
			return nil, err
		}
	}
	return absent, nil
}

const pageHead = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>mmkp study report</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem }
body { color: #222; background: #fff }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .7rem; text-align: right; white-space: nowrap; border-bottom: 1px solid #e4e4e4 }
th { white-space: normal; vertical-align: bottom }
th:first-child, td:first-child { text-align: left }
img { width: 100%; margin: .8rem 0 }
div { overflow-x: auto }
</style>
<h1>mmkp study report</h1>
<p>Table and figure numbers follow Han, Leblet and Simon,
“Hard Multidimensional Multiple Choice Knapsack Problems, an Empirical Study”.</p>
`

// page does without html/template, which would make every start of the binary slower.
func (r *Report) page(figures []*figure, absent []string) string {
	page := pageHead + "<ul>" + elements("li", r.notes()...) + "</ul>\n"
	page += "<h2>Table 3</h2>" + elements("p", r.caption()) + "<div><table>\n"
	cell := "th"
	for _, row := range r.rows() {
		page += "<tr>" + elements(cell, row...) + "</tr>\n"
		cell = "td"
	}
	page += "</table></div>\n<h2>Figures</h2>\n"
	for _, f := range figures {
		page += fmt.Sprintf(`<img alt="%s" src="data:image/svg+xml;base64,%s">`+"\n", html.EscapeString(f.Title),
			base64.StdEncoding.EncodeToString([]byte(f.SVG())))
	}
	if len(absent) > 0 {
		page += "<h2>Not drawn</h2><ul>" + elements("li", absent...) + "</ul>\n"
	}
	return page + "</html>\n"
}

func elements(tag string, texts ...string) (markup string) {
	for _, text := range texts {
		markup += fmt.Sprintf("<%s>%s</%[1]s>", tag, html.EscapeString(text))
	}
	return markup
}
