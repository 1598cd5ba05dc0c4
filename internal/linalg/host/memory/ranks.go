package memory

// Part returns what one of so many processes may take of this machine, if they all take alike.
func Part(processes int) int64 { return min(systemLimits().usual/int64(processes), Ceiling()) }

// Assume makes bytes the default limit of the process. Only a main function calls it, before all else.
func Assume(bytes int64) {
	l := system()
	l.usual = min(bytes, l.ceiling)
	system = func() limits { return l }
}

// Total returns the bytes that [Confine] was given, or zero.
func Total() int64 {
	if a := confined.Load(); a != nil {
		return int64(a.total)
	}
	return 0
}
