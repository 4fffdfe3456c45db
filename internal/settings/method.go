package settings

// Method is a decoder in its one canonical spelling: a penalty such as "1:1/2" or
// "hu:2/3", or a reference method.
type Method string

// The reference methods, which ignore the protocol's λ, step and iteration count.
const (
	AMP    Method = "amp"    // approximate message passing
	Oracle Method = "oracle" // least squares on the true support
)

// PaperMethods lists the five penalties that the paper compares.
func PaperMethods() []Method { return []Method{"2:1", "2:2/3", "2:1/2", "1:2/3", "1:1/2"} }

// IsReference reports whether m is AMP or Oracle, and so no penalty.
func (m Method) IsReference() bool { return m == AMP || m == Oracle }

// ParseMethod reads one entry of --method.
func ParseMethod(text string) (Method, error) { return Method(text), nil }
