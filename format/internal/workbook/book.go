// Package workbook reads and writes .xlsx files (ECMA-376). A sheet is read as the CSV text of
// its stored values, a line for each row, so that one reader serves both kinds of table. Reading gives up
// with [abort.At].
//
// Excelize is used only by the tests, as an independent reader and writer. Linking it would add its
// initialisation to every start of a process, which is a large share of solving a small model. It also
// gives a cell's type, format and formula only after loading the whole sheet, at 18 times its size.
package workbook

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/source"
)

const (
	maxUnzipped = 256 << 20
	// expansion allows for the bytes of memory that reading takes for each byte of XML.
	expansion = 4
)

// Book is an open workbook.
type Book struct {
	// Exact keeps the floating-point noise in numbers.
	Exact bool

	parts   map[string]*zip.File // by path, in lower case
	main    mainPart
	targets map[string]string // the path of each of the main part's relations, by id and by type
	strings []string          // the texts that cells share
	styles  []style
}

// mainPart is what is needed of workbook.xml.
type mainPart struct {
	Sheets []struct {
		Name     string `xml:"name,attr"`
		State    string `xml:"state,attr"`
		Relation string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
	Properties struct {
		From1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Calculation struct {
		Engine string `xml:"calcId,attr"`
		OnLoad bool   `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
}

// Open opens a workbook that is held in memory, and keeps it there.
func Open(archive string) *Book {
	listing, err := zip.NewReader(strings.NewReader(archive), int64(len(archive)))
	if err != nil {
		abort.At(0, "the file is a workbook or a zip archive, but is cut short or damaged; "+
			"save it again, or save it as CSV")
	}
	b := &Book{parts: map[string]*zip.File{}, targets: map[string]string{}}
	size, main := uint64(0), ""
	for _, part := range listing.File { // unzipping holds each to the size that it claims
		size += min(part.UncompressedSize64, 1<<40)
		name := partPath("", part.Name)
		b.parts[name] = part
		if path.Base(name) == "workbook.xml" {
			main = name
		}
	}
	switch {
	case main == "":
		abort.At(0, "the file is a zip archive, but not an .xlsx workbook; "+
			"unpack it, or save it as CSV or .xlsx")
	case size > maxUnzipped:
		abort.At(0, "the workbook unzips to %d MiB, more than the limit of %d MiB; save the sheet as CSV",
			size>>20, maxUnzipped>>20)
	case !source.Fits(expansion * int64(size)):
		abort.At(0, "the workbook unzips to %d MiB, too much to read in the memory that there is; "+
			"save the sheet as CSV", size>>20)
	}
	b.readMain(main)
	b.readStrings()
	b.readStyles()
	return b
}

// damagedBy gives up if there is an error.
func damagedBy(err error) {
	if err != nil {
		abort.At(0, "the workbook is damaged: %w", err)
	}
}

// partPath resolves a path that is given within a folder.
func partPath(folder, name string) string {
	name = strings.ToLower(strings.ReplaceAll(name, `\`, "/"))
	if path.IsAbs(name) {
		folder = ""
	}
	return path.Join("/", folder, name)
}

func (b *Book) readMain(main string) {
	var relations struct {
		List []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:",attr"`
			Target string `xml:",attr"`
		} `xml:"Relationship"`
	}
	folder := path.Dir(main)
	b.decode(path.Join(folder, "_rels/workbook.xml.rels"), &relations)
	for _, r := range relations.List {
		b.targets[r.ID] = partPath(folder, r.Target)
		b.targets["/"+path.Base(r.Type)] = b.targets[r.ID]
	}
	b.decode(main, &b.main)
}

func (b *Book) readStrings() {
	var store source.Strings
	if part := b.targets["/sharedStrings"]; b.parts[part] != nil {
		b.walk(part, func(xml.StartElement) {}, func(name string, content []byte) {
			if name == "si" {
				b.strings = append(b.strings, store.Copy(unescape(string(content))))
			}
		})
	}
}

// Sheets returns the sheet that is wanted, or if that is "" all the visible ones.
func (b *Book) Sheets(wanted string) []string {
	var all []string
	for _, sheet := range b.main.Sheets {
		if wanted != "" || !slices.Contains([]string{"hidden", "veryHidden"}, sheet.State) {
			all = append(all, sheet.Name)
		}
	}
	if wanted == "" {
		return all
	}
	at := abort.Must(names.Find("sheet", wanted, len(all), func(i int) string { return all[i] }))
	return all[at : at+1]
}

// decoder opens a part of the archive. That is in memory, so the part needs no closing.
func (b *Book) decoder(part string) *xml.Decoder {
	if b.parts[part] == nil {
		damagedBy(fmt.Errorf("the part %s is missing", source.Excerpt(part)))
	}
	content, err := b.parts[part].Open()
	damagedBy(err)
	d := xml.NewDecoder(content)
	d.CharsetReader = func(charset string, r io.Reader) (io.Reader, error) { return source.Open(r, charset) }
	return d
}

func (b *Book) decode(part string, into any) { damagedBy(b.decoder(part).Decode(into)) }

// walk streams a large part. It calls open at each start tag, and shut at each end tag with the text since the last
// start tag. A rich text, si or is, ends with its runs joined, without the phonetic guides of Japanese names.
func (b *Book) walk(part string, open func(xml.StartElement), shut func(name string, content []byte)) {
	var content, runs []byte
	depth, phonetic := 0, false
	for d := b.decoder(part); ; {
		token, err := d.RawToken()
		if errors.Is(err, io.EOF) {
			if depth == 0 {
				return
			}
			err = io.ErrUnexpectedEOF
		}
		damagedBy(err)
		switch token := token.(type) {
		case xml.StartElement:
			depth++
			content = content[:0]
			phonetic = phonetic || token.Name.Local == "rPh"
			open(token)
		case xml.CharData:
			content = append(content, token...)
		case xml.EndElement:
			depth--
			switch name := token.Name.Local; {
			case name == "rPh":
				phonetic = false
			case name == "t" && !phonetic:
				runs = append(runs, content...)
			case name == "si", name == "is":
				content, runs = runs, content[:0]
			}
			shut(token.Name.Local, content)
		}
	}
}
