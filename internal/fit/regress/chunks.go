package regress

import (
	"runtime"
	"sync"
)

const (
	// maxChunks is about as many cores as memory can feed.
	maxChunks = 4
	// minChunkEntries is the least part of A that is worth waking another core for.
	minChunkEntries = 1 << 17
)

// inChunks cuts a list of n groups into shares, works on them side by side, and returns how many
// there were. The cuts depend only on the problem, so no result depends on the number of cores.
func (m *lossTerm) inChunks(n int, work func(chunk, lo, hi int)) int {
	chunks := maxChunks
	for chunks > 1 && n*m.groupEntries()*m.a.Vectors() < chunks*minChunkEntries {
		chunks /= 2
	}
	// Each core takes its shares in order, so a pass can begin with what the last left in the cache.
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
