package spec

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// decode returns the lines of the file at start, however an editor saved it.
func decode(src []byte, start Pos) []string {
	var order binary.ByteOrder
	switch {
	case len(src) > 3 && (isUTF32(binary.LittleEndian.Uint32(src)) || isUTF32(binary.BigEndian.Uint32(src))):
		fail(start, "the file is UTF-32; save it as UTF-8")
	case bytes.HasPrefix(src, []byte{0xff, 0xfe}), len(src) > 1 && src[0] != 0 && src[1] == 0:
		order = binary.LittleEndian
	case bytes.HasPrefix(src, []byte{0xfe, 0xff}), len(src) > 1 && src[0] == 0 && src[1] != 0:
		order = binary.BigEndian
	}
	text := string(src)
	if order != nil {
		units := make([]uint16, len(src)/2)
		for i := range units {
			units[i] = order.Uint16(src[2*i:])
		}
		text = string(utf16.Decode(units))
	}
	text = strings.TrimPrefix(text, "\ufeff")
	text = strings.TrimRight(text, "\x1a\r\n") // DOS ends a file with Ctrl-Z
	return strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n")
}

// isUTF32 reports whether the first four bytes of a file are one character that can start a spec.
func isUTF32(first uint32) bool { return first == 0xfeff || 0 < first && first < utf8.RuneSelf }

// visible returns the characters of the line at pos, with their columns. It drops
// those that pasting leaves behind, and refuses others that a reader cannot see.
func visible(line string, pos Pos) (runes []rune, columns []int) {
	for i, r := range []rune(line) {
		switch pos.Column = i + 1; {
		case r == '\ufeff', r == '\u200b', r == '\u2060':
			continue
		case r == utf8.RuneError:
			fail(pos, "this character is not valid UTF-8; save the file as UTF-8")
		case r == '\u0085', r == '\u2028', r == '\u2029':
			fail(pos, "%U does not end a line; use LF, CRLF or CR", r)
		case unicode.In(r, unicode.Cc, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point) && !unicode.IsSpace(r):
			fail(pos, "there is an invisible character here, %U; delete it", r)
		}
		runes, columns = append(runes, r), append(columns, pos.Column)
	}
	return runes, columns
}
