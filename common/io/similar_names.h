#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

// Nodes agree on an unknown by its exact name, so a slip in one makes a second unknown.

namespace treesolve {

// Pairs of names that differ only in capitals, spaces, underscores or Unicode form, as positions in
// `names`. Each name is paired with the first like it, and the pairs are in order.
std::vector<std::pair<size_t, size_t>> FindSimilarNames(const std::vector<std::string>& names);

// For a message that `name` is not among `names`: a clause that gives one like it, or else "".
std::string HintOfSimilar(std::string_view name, const std::vector<std::string>& names);

// Logs a warning for each of the first few pairs. `where` starts each line: a file, or FILE:LINE.
void WarnOfSimilarNames(std::string_view where, const std::vector<std::string>& names);

}  // namespace treesolve
