package typeset

import "slices"

// A Step is a step of the worksheet, such as "2" or "5a". The zero Step comes
// before all others, and steps are filled in in the order of their strings.
type Step string

// Reaches reports whether a worksheet filled as far as s has step due. Step 5 takes in 5a and 5b.
func (s Step) Reaches(due Step) bool { return due <= s+"~" }

// A Sheet is one worksheet with the notes round it.
type Sheet struct {
	Title        string
	Above, Below []Note
	Rows         []Row
	Pictures     []Picture
	// Numbered, Costed and Bounded say whether the columns for steps, costs and errors are there.
	Numbered, Costed, Bounded bool
}

// A margin is a column to the right of the algorithm.
type margin struct {
	title string
	width int // in a terminal's columns
	lines func(Row) []Line
}

func (s Sheet) margins() (list []margin) {
	if s.Costed {
		list = append(list, margin{"Cost", costWidth, func(r Row) []Line {
			if r.Cost == nil {
				return nil
			}
			return []Line{r.Cost}
		}})
	}
	if s.Bounded {
		list = append(list, margin{"Error", errorWidth, func(r Row) []Line { return r.Error }})
	}
	return list
}

// A Row is an assertion or a command.
type Row struct {
	Label     string
	Due       Step
	Assertion bool
	InLoop    bool
	// Continues says that no rule parts the row from the one before.
	Continues bool
	Lines     []Line
	// Cost and Error are known only once the last step is.
	Cost  Line
	Error []Line
}

// LastStep completes a worksheet.
const LastStep Step = "8"

// A Note is a titled paragraph.
type Note struct {
	Title string
	Topic Topic
	Due   Step
	Lines []Line
}

// A Topic says which views of a sheet have a note.
type Topic string

const (
	OfAlgorithm Topic = "algorithm"
	OfProof     Topic = "proof"
	OfCost      Topic = "cost"
	OfError     Topic = "error"
)

// A Picture shows the state of the operands at one assertion.
type Picture struct {
	Title    string
	Due      Step
	Operands []Tiling
}

// A Tiling is an operand cut into blocks, with lines as in a [Grid].
type Tiling struct {
	// Heights and Widths are in arbitrary units.
	Heights, Widths []int
	RowCut, ColCut  int
	Tiles           [][]Tile
}

// A Tile is a block. One that is not stored has no Label.
type Tile struct {
	Label Math
	// State and Shape are classes in page.css.
	State, Shape string
}

// A View selects what to show of a sheet.
type View struct {
	Step        Step
	Algorithm   bool // leave out the proof
	Cost, Error bool
}

// Apply returns what v shows of s.
func (v View) Apply(s Sheet) Sheet {
	shown := Sheet{Title: s.Title, Above: v.notes(s.Above), Below: v.notes(s.Below), Numbered: !v.Algorithm, Costed: v.Cost, Bounded: v.Error}
	for _, row := range s.Rows {
		filled := v.Step.Reaches(row.Due)
		if row.Assertion && v.Algorithm || row.Continues && !filled {
			continue
		}
		if row.Lines = v.lines(row.Lines); !filled {
			row.Lines = nil
		}
		if !v.Cost || !v.Step.Reaches(LastStep) {
			row.Cost = nil
		}
		if !v.Error || !v.Step.Reaches(LastStep) {
			row.Error = nil
		}
		shown.Rows = append(shown.Rows, row)
	}
	return shown
}

func (v View) notes(notes []Note) []Note {
	return slices.DeleteFunc(slices.Clone(notes), func(n Note) bool {
		return !v.Step.Reaches(n.Due) || n.Topic == OfProof && v.Algorithm || n.Topic == OfCost && !v.Cost || n.Topic == OfError && !v.Error
	})
}

func (v View) lines(lines []Line) []Line {
	shown := make([]Line, len(lines))
	for i, line := range lines {
		for _, piece := range line {
			if r, ok := piece.(Reveal); ok && v.Step.Reaches(r.Due) {
				piece = r.Filled
			} else if ok {
				piece = r.Blank
			}
			if piece != nil {
				shown[i] = append(shown[i], piece)
			}
		}
	}
	return shown
}
