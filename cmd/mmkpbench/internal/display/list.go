package display

import (
	"cmp"
	"fmt"
	"io"
	"strconv"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// List is many choices of one problem: its best, or the points of a frontier.
type List struct {
	Answers []Answer

	whole   Answer // the problem, and what holds of the list as a whole
	outcome string
	over    int  // the frontier's dimension, or −1 for the best choices
	sampled bool // the answers are the best at even limits
}

// Ranked returns the list of a problem's best choices.
func Ranked(index int, p kernel.Problem, r kernel.Ranking) *List {
	l := &List{whole: Answer{Index: index, Problem: p, Result: r.Result}, over: -1}
	for at, result := range r.Results {
		if at == 0 { // the first line carries what is said of the whole search
			result.Notes, result.Stats = r.Notes, r.Stats
		}
		l.add(result, Place{Rank: at + 1, Proved: new(at < r.Proved)})
	}
	proved := "all"
	if r.Proved == 0 {
		proved = "none"
	} else if r.Proved < len(r.Results) {
		proved = "the first " + console.Count(r.Proved)
	}
	l.outcome = fmt.Sprintf("%s, %s proved the best", console.Plural(len(r.Results), "choice"), proved)
	return l
}

// Swept returns the list of a frontier's points. If it has none, whole says why.
func Swept(p kernel.Problem, sweep kernel.Sweep, c kernel.Curve, whole kernel.Result) *List {
	whole.Stop, whole.Stats = c.Stop, c.Stats
	l := &List{whole: Answer{Problem: p, Result: whole}, over: sweep.Over, sampled: sweep.Steps > 0}
	for _, point := range c.Points {
		l.add(point.Result, Place{Use: &point.Use, Limit: &point.Limit, Complete: &c.Complete, TooLong: c.TooLong})
	}
	l.outcome = fmt.Sprintf("%s of %s against %s", console.Plural(len(c.Points), "point"), format.ObjectiveName(p),
		format.DimensionName(p, l.over))
	if !c.Complete {
		l.outcome += ", not complete"
	}
	return l
}

func (l *List) add(r kernel.Result, place Place) {
	r.Stop = cmp.Or(r.Stop, l.whole.Stop)
	l.Answers = append(l.Answers, Answer{Index: l.whole.Index, Problem: l.whole.Problem, Result: r, Place: place})
}

// lines returns the answers, or if there are none, one that says why.
func (l *List) lines() []Answer {
	if len(l.Answers) == 0 {
		return []Answer{l.whole}
	}
	return l.Answers
}

// List writes a line for each answer.
func (p *Printer) List(w io.Writer, l *List) error {
	if p.JSON || len(l.Answers) == 0 {
		for _, a := range l.lines() {
			if _, err := io.WriteString(w, p.Answer(&a)); err != nil {
				return err
			}
		}
		return nil
	}
	var text page
	text.list(l)
	if p.Stats {
		text.stats(l.whole.Stats)
	}
	_, err := text.WriteTo(w)
	return err
}

func (p *page) list(l *List) {
	whole, first := &l.whole, &l.Answers[0]
	p.WriteString(headline(whole.Problem.Name, l.outcome, whole.Stop, whole.Stats))
	for _, note := range whole.Notes {
		p.say("%s", note)
	}
	changed, last := "changes from the row above", new(Answer)
	if l.over < 0 {
		p.choice(whole.Problem, first.Choice, first.Taken)
		fmt.Fprintln(p)
		changed, last = "changes from rank 1", first
	}
	const maxDimensions, maxChanges = 4, 6 // in a terminal's width
	changes := comparerFor(first)
	header, row := l.columns(maxDimensions)
	rows := [][]string{append(header, changed)}
	for at := range l.Answers[:min(len(l.Answers), maxShown+1)] {
		a := &l.Answers[at]
		cells := row(a)
		if !a.proved() {
			cells[1] += " (not proved)"
		}
		rows = append(rows, append(cells, console.Some(changes(last, a), maxChanges, ", ")))
		if l.over >= 0 {
			last = a
		}
	}
	p.table(rows)
}

func (a *Answer) proved() bool {
	if a.Proved != nil {
		return *a.Proved
	}
	return a.Status == kernel.Optimal
}

// columns returns the header of a table of the answers, and what makes an answer's row: the rank or the use, the
// objective, a step's limit, and the use of the other dimensions unless they are too many.
func (l *List) columns(maxDimensions int) (header []string, row func(*Answer) []string) {
	p := l.whole.Problem
	header = []string{"rank", format.ObjectiveName(p)}
	if l.over >= 0 {
		header[0] = format.DimensionName(p, l.over)
	}
	if l.sampled {
		header = append(header, "limit")
	}
	var others []int
	for k := range format.StatedDimensions(p) {
		if k != l.over {
			others = append(others, k)
		}
	}
	if len(others) > maxDimensions {
		others = nil
	}
	for _, k := range others {
		header = append(header, format.DimensionName(p, k))
	}
	return header, func(a *Answer) []string {
		cells := []string{strconv.Itoa(a.Rank), format.ObjectiveText(p, *a.Objective)}
		if a.Use != nil {
			cells[0] = format.WeightText(p, l.over, *a.Use)
		}
		if l.sampled {
			cells = append(cells, format.WeightText(p, l.over, *a.Limit))
		}
		for _, k := range others {
			cells = append(cells, format.WeightText(p, k, a.Usage[k].Used))
		}
		return cells
	}
}
