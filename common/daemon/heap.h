#pragma once

#include <malloc.h>

namespace treesolve {

// glibc gives threads heaps of their own, and each keeps the most that it ever held. With a thread
// for each solve, a daemon would creep up to the sum of those peaks. Call it before any thread.
inline void UseOneHeap() {
#ifdef M_ARENA_MAX
  mallopt(M_ARENA_MAX, 1);
#endif
}

}  // namespace treesolve
