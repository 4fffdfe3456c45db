package usage

// Option is the name of a flag or a config key. A package declares one constant for each option
// that its messages mention, and the command line defines the flag from that constant, so
// advice cannot name a flag that does not exist.
type Option string

// Key returns the option's name as a config or a flag set knows it.
func (o Option) Key() string { return string(o) }

// String returns the flag as the user types it.
func (o Option) String() string { return "--" + string(o) }
