#include "coordinator/model/names.h"

#include <unordered_set>

#include "common/base/text.h"

namespace treesolve {

std::string RowName(const std::string& node, const std::string& id) {
  return id.empty() ? node : node + ':' + id;
}

std::string FromNode(std::string_view node, std::string_view message) {
  return "node " + Quoted(node) + ": " + Printable(message);
}

bool IsFromNode(std::string_view text) { return text.starts_with("node '"); }

std::vector<std::string> NotAmong(const std::vector<std::string>& names,
                                  const std::vector<std::string>& others) {
  const std::unordered_set<std::string_view> known(others.begin(), others.end());
  std::vector<std::string> rest;
  for (const std::string& name : names) {
    if (!known.contains(name)) rest.push_back(name);
  }
  return rest;
}

}  // namespace treesolve
