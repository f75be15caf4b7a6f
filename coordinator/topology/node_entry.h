#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace treesolve {

// A value in a network file, and where it stands.
struct Setting {
  std::string text;
  int64_t line = 0;
};

// One item under `nodes`, as it is written.
struct NodeEntry {
  Setting name;
  std::optional<Setting> parent;
  std::optional<Setting> weight;
  std::optional<Setting> address;
  std::optional<Setting> joins;
  std::optional<Setting> equations;
  std::optional<Setting> rhs;
  std::optional<Setting> correlations;
};

// Checks the YAML, the version and the keys of a network file. There is at least one entry.
std::vector<NodeEntry> ParseNodeEntries(const std::string& file, const std::string& text);

}  // namespace treesolve
