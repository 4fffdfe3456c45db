// Package method is the one table of the ways to recover a signal. Each lies in a package below.
package method

import (
	"fmt"
	"strings"

	"grouprecover/internal/method/amp"
	"grouprecover/internal/method/auto"
	"grouprecover/internal/method/bp"
	"grouprecover/internal/method/bsbl"
	"grouprecover/internal/method/greedy"
	"grouprecover/internal/method/oracle"
	"grouprecover/internal/method/proximal"
	"grouprecover/internal/method/sbl"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox"
)

// Method is a row of the table.
type Method = solver.Method

// table has the methods with a name of their own. Every penalty is a method too.
var table = []Method{
	auto.Method,
	amp.Method,
	oracle.Method,
	greedy.OMP,
	greedy.SP,
	greedy.HTP,
	bp.Method,
	sbl.Method,
	bsbl.Method,
}

// Names lists the methods that are not penalties.
func Names() []string {
	names := make([]string, len(table))
	for i, m := range table {
		names[i] = m.Name
	}
	return names
}

// Lookup returns the method of a name, in any letter case. A penalty stands for the paper's
// iteration, or with isTuned for the search that takes λ from the data.
func Lookup(name string, shapes prox.Shapes, isTuned bool) (Method, error) {
	for _, m := range table {
		if strings.EqualFold(name, m.Name) {
			return m, nil
		}
	}
	if !strings.Contains(name, ":") {
		return Method{}, fmt.Errorf("%q is unknown; use a penalty such as 1:1/2, or one of %s", name, strings.Join(Names(), ", "))
	}
	if family, ok := shapes.FamilyOf(name); ok && family.Usual > 0 && !isTuned {
		return proximal.Family(family), nil
	}
	penalty, err := shapes.Parse(name)
	switch {
	case err != nil:
		return Method{}, err
	case isTuned:
		return auto.Tuned(penalty)
	}
	return proximal.Method(penalty), nil
}
