#include "coordinator/estimation/box.h"

#include <unordered_map>
#include <unordered_set>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/io/similar_names.h"

namespace treesolve {

Box BoxOf(const SolveOptions& options, const std::vector<std::string>& names) {
  if (!options.has_bounds()) return {};
  std::unordered_map<std::string_view, const UnknownBounds*> by_name;
  for (const UnknownBounds& bounds : options.bounds) by_name[bounds.unknown] = &bounds;
  Box box;
  for (const std::string& name : names) {
    const auto own = by_name.find(name);
    box.lower.push_back(
        (own == by_name.end() ? options.lower : own->second->lower).value_or(-HUGE_VAL));
    box.upper.push_back(
        (own == by_name.end() ? options.upper : own->second->upper).value_or(HUGE_VAL));
  }
  return box;
}

void CheckBoundsAgainst(const SolveOptions& options, const std::vector<std::string>& names) {
  if (options.bounds.empty()) return;
  const std::unordered_set<std::string_view> known(names.begin(), names.end());
  for (const UnknownBounds& bounds : options.bounds) {
    if (known.contains(bounds.unknown)) continue;
    throw BadInput(Flag(&SolveOptions::bounds) + ": no node has an unknown named " +
                   Quoted(bounds.unknown) + HintOfSimilar(bounds.unknown, names));
  }
}

}  // namespace treesolve
