#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "common/base/text.h"
#include "common/io/yaml_text.h"
#include "coordinator/topology/network_file.h"

namespace treesolve {
namespace {

// Whether every YAML reader takes the text for a string as it stands. To some of them `no` is
// false, `1e3` is a number and `10:30` is a count of minutes.
bool IsPlainText(std::string_view text) {
  constexpr std::array<std::string_view, 9> kSpecial{"y",   "n",    "yes",   "no",  "on",
                                                     "off", "true", "false", "null"};
  const std::string lower = AsciiLowercase(text);
  if (lower.empty() || lower.ends_with(':') || std::ranges::count(kSpecial, lower) > 0 ||
      lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_./:-") != std::string::npos) {
    return false;
  }
  return (lower.front() >= 'a' && lower.front() <= 'z') || lower.starts_with("127.0.0.1:");
}

std::string AsYaml(const std::string& text) {
  return IsPlainText(text) ? text : QuotedForYaml(text);
}

}  // namespace

std::string FormatNetworkFile(const NetworkFile& network) {
  std::string text = "version: 1\nnodes:\n";
  const auto add = [&](std::string_view key, const std::string& value) {
    if (!value.empty()) text += fmt::format("    {}: {}\n", key, AsYaml(value));
  };
  for (size_t i = 0; i < network.tree.size(); ++i) {
    const TreeNode& node = network.tree[i];
    text += fmt::format("  - name: {}\n", AsYaml(node.name));
    if (node.parent >= 0) add("parent", network.tree[node.parent].name);
    if (node.weight != 1) text += fmt::format("    weight: {}\n", node.weight);
    add("address", node.address);
    if (node.joins) text += "    joins: true\n";
    add("equations", network.files.at(i).equations);
    add("rhs", network.files.at(i).rhs);
    add("correlations", network.files.at(i).correlations);
  }
  return text;
}

}  // namespace treesolve
