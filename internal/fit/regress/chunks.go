package regress

import (
	"runtime"
	"sync"
)

const (
	// maxChunks is about the number of cores that saturates the memory bus.
	maxChunks = 4
	// minChunkEntries is the least part of A that is worth waking another core for.
	minChunkEntries = 1 << 17
)

// inChunks cuts a list of n groups into chunks, calls work on the chunks in parallel, and returns their
// number. The cuts depend only on the problem, so no result depends on the number of cores.
func (m *lossTerm) inChunks(n int, work func(chunk, lo, hi int)) int {
	chunks := maxChunks
	for chunks > 1 && n*m.groupEntries()*m.a.Vectors() < chunks*minChunkEntries {
		chunks /= 2
	}
	// Each core takes its chunks in order, so a pass can begin with the columns that are still cached.
	cores := min(chunks, runtime.GOMAXPROCS(0))
	take := func(core int) {
		for k := core; k < chunks; k += cores {
			work(k, k*n/chunks, (k+1)*n/chunks)
		}
	}
	var others sync.WaitGroup
	for core := 1; core < cores; core++ {
		others.Go(func() { take(core) })
	}
	take(0)
	others.Wait()
	return chunks
}
