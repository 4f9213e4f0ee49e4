package worksheet

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/goflame/goflame/derive/internal/family"
	"github.com/goflame/goflame/derive/specs"
)

func render(t *testing.T, f *family.Family, o Options) string {
	t.Helper()
	var out strings.Builder
	if err := Render(&out, f, o); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestEveryBuiltInInEveryFormat(t *testing.T) {
	for _, name := range specs.Names() {
		f := derive(t, name)
		for format, loop := range map[string]string{"text": "endwhile", "markdown": "`endwhile`", "latex": `\keyword{endwhile}`} {
			for _, blocked := range []bool{false, true} {
				if got := strings.Count(render(t, f, Options{Format: format, Blocked: blocked, Cost: true}), loop); got != len(f.Variants) {
					t.Errorf("%s as %s has %d loops for %d variants", name, format, got, len(f.Variants))
				}
			}
		}
		page := render(t, f, Options{Format: "html"})
		if got, want := strings.Count(page, "<b>endwhile</b>"), len(f.Variants)*len(Forms(f)); got != want {
			t.Errorf("the page of %s has %d loops, want %d", name, got, want)
		}
		if outside := regexp.MustCompile(`\b(src|href)=|url\(|@import|https?:`).FindString(page); outside != "" {
			t.Errorf("the page of %s is not self-contained: it has %s", name, outside)
		}
	}
}

func TestTextColumnsLineUp(t *testing.T) {
	text := render(t, derive(t, "lupiv"), Options{Variant: "1", Cost: true})
	_, table, _ := strings.Cut(text, "Step │")
	table, _, _ = strings.Cut("Step │"+table, "\n\n")
	rows := strings.Split(regexp.MustCompile(`\pM`).ReplaceAllString(table, ""), "\n")
	divider := len([]rune(rows[0][:strings.LastIndex(rows[0], "│")]))
	for _, row := range rows {
		if cells := []rune(row); !strings.ContainsRune("│┼", cells[5]) || !strings.ContainsRune("│┼", cells[divider]) {
			t.Errorf("out of line: %s", row)
		}
	}
}

func TestMarkdown(t *testing.T) {
	got := render(t, derive(t, "poly"), Options{Variant: "horner", Format: "markdown", Cost: true})
	has(t, strings.Split(strings.ReplaceAll(got, "\u00a0", " "), "\n"),
		"## Poly, variant 5 (horner), unblocked",
		"- `χ` is an input scalar",
		"| Step | Algorithm | Cost |",
		"| --- | --- | --- |",
		"| 8 | `   ψ := α1 + ψ·χ` | `C := C + 2` |",
		"| 1b | `{ ψ = π(a, χ) }` | `{ C = 2·m(a) }` |")
}

// awkward has names that are markup, or commands, or beyond LaTeX's fonts.
const awkward = `operation my_op_
input  par: matrix(n_1, n_1), lower
input  Alpha: matrix(n_1, script)
input  Ж_é: scalar
output x__y__: matrix(n_1, script), overwrites Alpha
post   par * x__y__ = Ж_é * Alpha
name 1 a_b_-c`

// hostile returns a family with a name that no spec could give it.
func hostile(t *testing.T) *family.Family {
	f := derive(t, awkward)
	f.Variants[1].Name = `</option><script>alert(1)</script> \end{document} $%&#^~ *[x](y)*`
	return f
}

func TestNamesStayText(t *testing.T) {
	f := hostile(t)
	for format, want := range map[string]struct{ present, absent []string }{
		"text":     {[]string{"my_op_, variant 1 (a_b_-c)", "Ж_é", "x__y__"}, nil},
		"markdown": {[]string{`## my\_op\_, variant 1 (a\_b\_-c)`, "`x__y__`", `\<script>`, `\*\[x](y)\*`}, nil},
		"latex":    {[]string{`my\_op\_`, `\text{\itshape par}`, `\text{\itshape Alpha}`, `{[U+0416]}\_é`, `\$\%\&\#`}, []string{`\Alpha`, `\end{document} `}},
		"html":     {[]string{"<i>script</i>", "<i>x__y__</i>", "&lt;script&gt;alert(1)"}, []string{"<script>alert"}},
	} {
		got := render(t, f, Options{Format: format, Cost: true})
		for _, text := range want.present {
			if !strings.Contains(got, text) {
				t.Errorf("the %s lacks %s", format, text)
			}
		}
		for _, text := range want.absent {
			if strings.Contains(got, text) {
				t.Errorf("the %s has %s", format, text)
			}
		}
	}
}

// runTool runs the first of names that is installed in a directory that holds one file.
func runTool(t *testing.T, names []string, file, content string, args ...string) string {
	t.Helper()
	for _, name := range names {
		if _, err := exec.LookPath(name); err != nil {
			continue
		}
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
		defer cancel()
		dir := t.TempDir()
		path := filepath.Join(dir, file)
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		var stderr bytes.Buffer
		cmd := exec.CommandContext(ctx, name, append(args, path)...)
		cmd.Dir, cmd.Stderr, cmd.WaitDelay = dir, &stderr, time.Second
		out, err := cmd.Output()
		if err != nil {
			t.Fatalf("%s: %v\n%s%s", name, err, out, &stderr)
		}
		return string(out)
	}
	t.Skipf("%s is not installed", names[0])
	return ""
}

func TestLaTeXCompiles(t *testing.T) {
	type document struct {
		f *family.Family
		o Options
	}
	overlong := hostile(t)
	documents := []document{
		{derive(t, "poly"), Options{Notation: "index", Cost: true}},
		{derive(t, "trsm"), Options{Step: "2"}},
		{derive(t, "lupiv"), Options{Cost: true}},
		{derive(t, "trinv"), Options{Variant: "4", Error: true}},
		{derive(t, "chol"), Options{Variant: "3", Cost: true, Error: true}},
		{overlong, Options{Algorithm: true, Blocked: true}},
	}
	if os.Getenv("GOFLAME_LONG_TESTS") == "1" {
		for _, name := range specs.Names() {
			documents = append(documents, document{derive(t, name), Options{}}, document{derive(t, name), Options{Blocked: true, Cost: true}},
				document{derive(t, name), Options{Error: true}})
		}
	}
	for _, d := range documents {
		d.o.Format = "latex"
		log := runTool(t, []string{"pdflatex"}, "sheet.tex", render(t, d.f, d.o), "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape")
		if strings.Contains(log, "Overfull") && d.f != overlong || !strings.Contains(log, "Output written") {
			t.Errorf("%s with %+v does not fit its pages:\n%s", d.f.Operation.Name, d.o, log)
		}
	}
}

// reader uses the controls of a page, and reports what is visible after each action.
const reader = `<script>
const seen = [], visible = selector => [...document.querySelectorAll(selector)].filter(e => e.checkVisibility());
function look() {
  const filled = visible("tr").filter(r => r.cells[1].innerText.trim()).slice(1).map(r => r.cells[0].textContent).filter(Boolean);
  seen.push([visible("h2")[0].innerText, filled.join(" "), visible("figure").length + " pictures", visible("th").length + " columns"].join(" / "));
}
function pick(control, value) { control[control.type === "checkbox" ? "checked" : "value"] = value; control.dispatchEvent(new Event("change", {bubbles: true})); }
look();
controls.next.click(); look();
pick(controls.variant, "3"); pick(controls.form, "index-top"); look();
controls.last.click(); pick(controls.cost, true); look();
document.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowLeft"})); look();
controls.last.click(); pick(controls.algorithm, true); look();
pick(controls.error, true); look();
document.body.textContent = "\n" + seen.join("\n") + "\n" + location.hash + "\n";
</script></body>`

func TestPageInBrowser(t *testing.T) {
	page := render(t, derive(t, "poly"), Options{Format: "html", Variant: "horner", Step: "5"})
	args := strings.Fields(`--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
		--disable-component-update --disable-sync --user-data-dir=profile --dump-dom`)
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	dom := runTool(t, []string{"chromium", "chromium-browser", "google-chrome"}, "page.html", strings.Replace(page, "</body>", reader, 1), args...)
	_, body, _ := strings.Cut(dom, "<body")
	const horner, rising = "Poly, variant 5 (horner), unblocked / ", "Poly, variant 3 (rising-power), index updated at the top / "
	has(t, strings.Split(body, "\n"),
		horner+"1a 4 2 3 2,3 5a 5b 2 2,3 1b / 1 pictures / 2 columns",
		horner+"1a 4 2 3 2,3 5a 6 5b 2 2,3 1b / 2 pictures / 2 columns",
		rising+"1a 4a 4b 2 3 2,3 5 6 2 2,3 1b / 1 pictures / 2 columns",
		rising+"1a 4a 4b 2 3 2,3 7 5 6 8 2 2,3 1b / 1 pictures / 3 columns",
		rising+"1a 4a 4b 2 3 2,3 7 5 6 2 2,3 1b / 1 pictures / 3 columns",
		rising+"4b 3 5 8 / 1 pictures / 2 columns",
		rising+"4b 3 5 8 / 1 pictures / 3 columns",
		"#variant=3&amp;form=index-top&amp;step=8&amp;cost=on&amp;error=on&amp;algorithm=on")
}
