package worksheet

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/internal/worksheet/typeset"
)

// Options is derive.RenderOptions, which documents it.
type Options struct {
	Variant, Format, Notation, Index, Step string
	Blocked, Algorithm, Cost, Error        bool
}

// Check returns an error if no family could be rendered with o.
func (o Options) Check() error {
	for _, choice := range []struct{ name, value, allowed string }{
		{"format", o.Format, "text markdown latex html"},
		{"notation", o.Notation, "flame index"},
		{"index position", o.Index, "bottom top"},
		{"step", o.Step, "1 1a 1b 2 3 4 4a 4b 5 5a 5b 6 7 8"},
	} {
		if allowed := strings.Fields(choice.allowed); choice.value != "" && !slices.Contains(allowed, choice.value) {
			return fmt.Errorf("unknown %s %q (there are %s)", choice.name, choice.value, strings.Join(allowed, ", "))
		}
	}
	switch indexed := o.Notation == "index"; {
	case indexed && o.Blocked:
		return errors.New("index notation has no blocked form")
	case !indexed && o.Index != "":
		return errors.New("only index notation has an index to update")
	}
	return nil
}

func (o Options) form() Form {
	switch {
	case o.Index == "top":
		return IndexTop
	case o.Notation == "index":
		return IndexBottom
	case o.Blocked:
		return Blocked
	}
	return Unblocked
}

// Render writes the worksheets that o selects, or nothing if it fails to make them.
func Render(w io.Writer, f *family.Family, o Options) error {
	if err := o.Check(); err != nil {
		return err
	}
	if has := slices.Contains(Forms(f), o.form()); !has && o.Blocked {
		return fmt.Errorf("%s has no blocked form, as each row or column needs the one before it; leave out -blocked", f.Operation.Name)
	} else if !has {
		return fmt.Errorf("index notation is for sums, one at a time and without prod, and the postcondition of %s has none such", f.Operation.Name)
	}
	variants, err := f.Select(o.Variant)
	if err != nil {
		return err
	}
	view := typeset.View{Step: cmp.Or(typeset.Step(o.Step), typeset.LastStep), Algorithm: o.Algorithm, Cost: o.Cost, Error: o.Error}
	var document string
	if o.Format == "html" {
		document, err = page(f, variants[0], o.form(), view)
	} else {
		var shown []typeset.Sheet
		shown, err = sheets(f, variants, o.form(), view)
		document = writers[cmp.Or(o.Format, "text")](shown)
	}
	if err == nil {
		_, err = io.WriteString(w, document)
	}
	return err
}

var writers = map[string]func([]typeset.Sheet) string{"text": typeset.Text, "markdown": typeset.Markdown, "latex": typeset.LaTeX}

// sheets leaves out the operands after the first sheet, and a PME that the sheet before has.
func sheets(f *family.Family, variants []family.Variant, form Form, view typeset.View) (shown []typeset.Sheet, err error) {
	for i, v := range variants {
		sheet, err := Fill(f, v, form, view.Error)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			sheet.Above = slices.DeleteFunc(sheet.Above, func(n typeset.Note) bool { return n.Topic != typeset.OfProof || v.PME == variants[i-1].PME })
		}
		shown = append(shown, view.Apply(sheet))
	}
	return shown, nil
}

// page returns every worksheet of f, with that of first in the given form open.
func page(f *family.Family, first family.Variant, form Form, view typeset.View) (string, error) {
	p := typeset.Page{Title: f.Operation.Name, Variant: fmt.Sprint(first.Number), Form: forms[form].ID, View: view}
	for _, form := range Forms(f) {
		p.Forms = append(p.Forms, forms[form])
	}
	for _, v := range f.Variants {
		entry := typeset.Variant{ID: fmt.Sprint(v.Number), Label: v.Label()}
		for _, form := range Forms(f) {
			sheet, err := Fill(f, v, form, true)
			if err != nil {
				return "", err
			}
			entry.Sheets = append(entry.Sheets, sheet)
		}
		p.Variants = append(p.Variants, entry)
	}
	return typeset.HTML(p)
}
