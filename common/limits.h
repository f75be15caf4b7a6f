#pragma once

#include <cstddef>
#include <cstdint>

// Stated limits on input. They keep a short file from claiming a machine's memory.

namespace treesolve {

inline constexpr int64_t kMaxUnknowns = 50'000'000;
inline constexpr int64_t kMaxRowsInFile = 50'000'000;
inline constexpr int64_t kMaxEntriesInFile = 2'000'000'000;
inline constexpr int kMaxNodes = 100'000;
// For the name of a node, a row or an unknown.
inline constexpr size_t kMaxNameBytes = 1024;
// For one line of a file, or one CSV row.
inline constexpr size_t kMaxLineBytes = size_t{256} << 20;

}  // namespace treesolve
