package plans

// BuiltFrom reports whether text is the plans.txt that this program was built with.
func BuiltFrom(text string) bool { return text == checkedIn }
