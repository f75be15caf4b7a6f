#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace treesolve {

// NODE:ID, as `--exclude` takes it. With no id, it names the whole node.
std::string RowName(const std::string& node, const std::string& id);
std::string RowName(const auto& row) { return RowName(row.node, row.id); }

// A message that a node gave, under its name: "node 'NAME': MESSAGE". A result and the log of a
// local daemon must word it alike, so that it can be shown only once.
std::string FromNode(std::string_view node, std::string_view message);
bool IsFromNode(std::string_view text);

// In their own order.
std::vector<std::string> NotAmong(const std::vector<std::string>& names,
                                  const std::vector<std::string>& others);

}  // namespace treesolve
