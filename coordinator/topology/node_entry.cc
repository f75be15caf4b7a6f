#include "coordinator/topology/node_entry.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string_view>

#include "common/base/error.h"
#include "common/base/limits.h"
#include "common/base/text.h"
#include "coordinator/topology/suggestion.h"
#include "coordinator/topology/yaml_document.h"

namespace treesolve {
namespace {

using Kind = YamlValue::Kind;

const YamlValue::Pair* FindPair(const YamlValue& mapping, std::string_view key) {
  const auto pair = std::ranges::find_if(
      mapping.pairs, [&](const YamlValue::Pair& each) { return each.key->text == key; });
  return pair == mapping.pairs.end() ? nullptr : &*pair;
}

// A YAML mapping whose keys are all known.
class Mapping {
 public:
  // At the top, any other key may hold settings for the nodes to merge.
  Mapping(const std::string& file, const YamlValue& value,
          const std::vector<std::string_view>& keys, bool is_top = false)
      : file_(file), value_(value) {
    const auto listed = [&] {
      return fmt::format("; the keys here are '{}'", fmt::join(keys, "', '"));
    };
    if (value.kind != Kind::kMapping) {
      const bool is_table = is_top && value.text.find_first_of(",;\t") != std::string::npos;
      throw BadInput(file, value.line,
                     "expected lines of 'key: value'" + listed() +
                         (is_table ? "; treesolve split makes a network of a table" : ""));
    }
    for (const auto& [key, held] : value.pairs) {
      if (std::ranges::find(keys, key->text) != keys.end()) continue;
      const std::string hint = DidYouMean(key->text, keys);
      if (is_top && hint.empty() && (held->has_anchor || key->text.starts_with("x-"))) continue;
      const bool has_odd_space = key->text.find("\u00a0") != std::string::npos;
      throw BadInput(file, key->line,
                     fmt::format("unknown key {}{}", Quoted(key->text),
                                 has_odd_space  ? "; it has a no-break space, so use a plain one"
                                 : hint.empty() ? listed()
                                                : hint));
    }
  }

  const YamlValue::Pair& Require(std::string_view key) const {
    if (const YamlValue::Pair* const pair = FindPair(value_, key)) return *pair;
    throw BadInput(file_, value_.line, fmt::format("the key '{}' is missing", key));
  }

  Setting RequireSetting(std::string_view key) const {
    const YamlValue::Pair& pair = Require(key);
    const std::string& text = pair.value->text;
    const int64_t line = pair.key->line;
    if (pair.value->kind != Kind::kText || text.empty()) {
      throw BadInput(file_, line, fmt::format("'{}' needs a single value", key));
    }
    // An alias lets every node repeat one long text.
    constexpr size_t kLongestPath = 4096;
    if (text.size() > kLongestPath && key != "name") {
      throw BadInput(file_, line, fmt::format("{} is too long for '{}'", Quoted(text), key));
    }
    if (key == "name" && text.size() > kMaxNameBytes) {
      throw BadInput(file_, line,
                     fmt::format("the name is longer than the limit of {} bytes", kMaxNameBytes));
    }
    if (!IsUtf8(text) || text.find('\0') != std::string::npos) {
      throw BadInput(file_, line, fmt::format("{} is not valid text", Quoted(text)));
    }
    return {text, line};
  }

  // A null, as in `parent:` with nothing after it, is the same as no key.
  std::optional<Setting> FindSetting(std::string_view key) const {
    const YamlValue::Pair* const pair = FindPair(value_, key);
    if (pair == nullptr || pair->value->kind == Kind::kNull) return std::nullopt;
    return RequireSetting(key);
  }

  bool Has(std::string_view key) const { return FindPair(value_, key) != nullptr; }

 private:
  const std::string& file_;
  const YamlValue& value_;
};

// Before the keys are judged, because another version may have other keys.
void CheckVersion(const std::string& file, const YamlValue& top) {
  const YamlValue::Pair* const pair = FindPair(top, "version");
  if (pair == nullptr) return;
  const YamlValue& version = *pair->value;
  if (version.kind != Kind::kText || version.text == "1" || version.text == "1.0") return;
  throw BadInput(file, version.line,
                 fmt::format("the version is {}, and this treesolve reads only version 1",
                             Quoted(version.text)));
}

NodeEntry ParseEntry(const std::string& file, const YamlValue& item) {
  const Mapping node(
      file, item,
      {"name", "parent", "weight", "address", "joins", "equations", "rhs", "correlations"});
  // An empty `equations:` would silently turn a sensor into a relay.
  const auto if_given = [&](std::string_view key) {
    return node.Has(key) ? std::optional(node.RequireSetting(key)) : std::nullopt;
  };
  return {.name = node.RequireSetting("name"),
          .parent = node.FindSetting("parent"),
          .weight = if_given("weight"),
          .address = node.FindSetting("address"),
          .joins = if_given("joins"),
          .equations = if_given("equations"),
          .rhs = node.FindSetting("rhs"),
          .correlations = if_given("correlations")};
}

}  // namespace

std::vector<NodeEntry> ParseNodeEntries(const std::string& file, const std::string& text) {
  const YamlDocument document(file, text, kMaxNodes, "nodes");
  if (document.top() == nullptr) {
    throw BadInput(file, 1, "the file is empty; it needs 'version: 1' and 'nodes'");
  }
  CheckVersion(file, *document.top());
  const Mapping top(file, *document.top(), {"version", "nodes"}, /*is_top=*/true);
  top.RequireSetting("version");
  const auto& [key, nodes] = top.Require("nodes");
  if (nodes->items.empty()) {
    throw BadInput(file, key->line, "'nodes' needs a list of nodes, each starting with '- name:'");
  }
  std::vector<NodeEntry> entries;
  entries.reserve(nodes->items.size());
  for (const YamlValue* const item : nodes->items) entries.push_back(ParseEntry(file, *item));
  return entries;
}

}  // namespace treesolve
