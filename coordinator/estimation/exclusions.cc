#include "coordinator/estimation/exclusions.h"

#include <fmt/core.h>

#include "common/base/error.h"
#include "common/base/text.h"

namespace treesolve {
namespace {

// Names may hold colons themselves, so the longest that fits wins.
ExcludedRow ParseRow(const Tree& tree, const std::string& item) {
  for (size_t colon = item.size(); colon-- > 0;) {
    if (item[colon] == ':' && FindNode(tree, std::string_view(item).substr(0, colon))) {
      return {.node = item.substr(0, colon), .id = item.substr(colon + 1)};
    }
  }
  return {.node = "", .id = item};
}

}  // namespace

Exclusions ParseExclusions(const Tree& tree, const std::vector<std::string>& items) {
  Exclusions exclusions;
  for (const std::string& item : items) {
    if (FindNode(tree, item)) {
      exclusions.nodes.insert(item);
    } else {
      exclusions.rows.push_back(ParseRow(tree, item));
    }
  }
  if (exclusions.nodes.size() == tree.size()) {
    throw BadInput(Flag(&SolveOptions::exclude) + " leaves no node");
  }
  return exclusions;
}

std::vector<ExcludedRow> ConfirmExclusions(const System& system, const SolveOptions& options,
                                           std::vector<std::string>& warnings) {
  const std::vector<ExcludedRow>& asked = options.excluded;
  const std::string& flag = Flag(&SolveOptions::exclude);
  std::vector<std::string> holders(asked.size());
  for (size_t i = 0; i < system.tree.size(); ++i) {
    const std::string& name = system.tree[i].name;
    for (const int32_t k : system.reply.nodes[i].excluded) {
      if (k < 0 || k >= std::ssize(asked)) throw WrongAnswer(name, "it left out a row unasked");
      if (!holders[k].empty()) {
        throw BadInput(fmt::format("{}: both {} and {} have a row {}; write NODE:ID", flag,
                                   Quoted(holders[k]), Quoted(name), Quoted(asked[k].id)));
      }
      holders[k] = name;
    }
  }
  std::vector<ExcludedRow> confirmed;
  for (size_t k = 0; k < asked.size(); ++k) {
    const auto& [node, id] = asked[k];
    if (!holders[k].empty()) confirmed.push_back({holders[k], id});
    if (!holders[k].empty() || (!node.empty() && !FindNode(system.tree, node))) continue;
    const std::string flaw =
        node.empty() ? fmt::format("{}: no node or row is named {}", flag, Quoted(id))
                     : fmt::format("{}: node {} has no row {}", flag, Quoted(node), Quoted(id));
    if (!options.excluded_may_be_absent) throw BadInput(flaw);
    warnings.push_back(flaw);
  }
  return confirmed;
}

}  // namespace treesolve
