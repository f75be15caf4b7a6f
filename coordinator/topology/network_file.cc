#include "coordinator/topology/network_file.h"

#include <fmt/core.h>

#include <cmath>
#include <string_view>
#include <unordered_map>

#include "common/base/address.h"
#include "common/base/error.h"
#include "common/base/limits.h"
#include "common/base/text.h"
#include "common/io/memory_guard.h"
#include "common/io/number.h"
#include "common/io/text_file.h"
#include "common/model/preorder.h"
#include "coordinator/topology/node_entry.h"
#include "coordinator/topology/suggestion.h"

namespace treesolve {
namespace {

using Entries = std::vector<NodeEntry>;
using Positions = std::unordered_map<std::string_view, int>;

Positions IndexNames(const std::string& file, const Entries& entries) {
  Positions positions;
  for (int i = 0; i < std::ssize(entries); ++i) {
    const Setting& name = entries[i].name;
    if (const auto [earlier, added] = positions.emplace(name.text, i); !added) {
      throw BadInput(file, name.line,
                     fmt::format("the name {} is already on line {}; give each node its own",
                                 Quoted(name.text), entries[earlier->second].name.line));
    }
  }
  return positions;
}

Error UnknownParent(const std::string& file, const Entries& entries, const NodeEntry& child) {
  std::vector<std::string_view> names;
  for (const NodeEntry& entry : entries) {
    if (&entry != &child) names.push_back(entry.name.text);
  }
  return BadInput(file, child.parent->line,
                  fmt::format("unknown parent {} of node {}{}", Quoted(child.parent->text),
                              Quoted(child.name.text), DidYouMean(child.parent->text, names)));
}

std::vector<int> FindParents(const std::string& file, const Entries& entries) {
  const Positions positions = IndexNames(file, entries);
  std::vector<int> parents;
  const NodeEntry* root = nullptr;
  for (const NodeEntry& entry : entries) {
    if (entry.parent) {
      const auto parent = positions.find(entry.parent->text);
      if (parent == positions.end()) throw UnknownParent(file, entries, entry);
      parents.push_back(parent->second);
    } else if (root == nullptr) {
      root = &entry;
      parents.push_back(-1);
    } else {
      throw BadInput(
          file, entry.name.line,
          fmt::format("there are two roots, {} and {} on line {}; give one a parent",
                      Quoted(entry.name.text), Quoted(root->name.text), root->name.line));
    }
  }
  return parents;
}

// Climbs from a node that the root does not reach, until a node comes round again.
Error Cycle(const std::string& file, const Entries& entries, const std::vector<int>& parents,
            const std::vector<PlacedNode>& reached) {
  constexpr int kMostNamesShown = 8;
  std::vector<bool> seen(entries.size());
  for (const PlacedNode& node : reached) seen[node.source] = true;
  int start = 0;
  while (seen[start]) ++start;
  for (; !seen[start]; start = parents[start]) seen[start] = true;

  const std::string first = Quoted(entries[start].name.text);
  std::string path = first;
  for (int node = parents[start], shown = 1; node != start; node = parents[node], ++shown) {
    if (shown < kMostNamesShown) path += " -> " + Quoted(entries[node].name.text);
    if (shown == kMostNamesShown) path += " -> ...";
  }
  return BadInput(file, entries[start].parent->line,
                  fmt::format("the parents form a cycle: {} -> {}; every node must lead up to one "
                              "root, which has no parent",
                              path, first));
}

double ParseWeight(const std::string& file, const NodeEntry& entry) {
  if (!entry.weight) return 1;
  const std::optional<double> weight = ParseReal(entry.weight->text);
  if (weight && std::isfinite(*weight) && *weight > 0) return *weight;
  throw BadInput(file, entry.weight->line,
                 fmt::format("the weight {} of node {} is not a positive number, such as 2 or 0.5",
                             Quoted(entry.weight->text), Quoted(entry.name.text)));
}

bool Joins(const std::string& file, const NodeEntry& entry) {
  if (!entry.joins) return false;
  const auto bad = [&](std::string_view cause) {
    return BadInput(file, entry.joins->line,
                    fmt::format("node {} {}", Quoted(entry.name.text), cause));
  };
  const std::string word = AsciiLowercase(entry.joins->text);
  if (word == "false" || word == "no") return false;
  if (word != "true" && word != "yes") {
    throw bad(fmt::format(
        "has 'joins: {}'; write true or false, and give the address to its daemon, as --join",
        Printable(entry.joins->text)));
  }
  if (!entry.parent) throw bad("is the root, which has no parent to join; give it an address");
  if (entry.address) throw bad("joins its parent, so nobody dials it; remove its address");
  return true;
}

Address ParseAddressAt(const std::string& file, const Setting& address) {
  try {
    return ParseAddress(address.text);
  } catch (const Error& error) {
    throw BadInput(file, address.line, error.what());
  }
}

void CheckAddresses(const std::string& file, const Entries& entries, Addresses addresses) {
  std::unordered_map<std::string, const NodeEntry*> owners;
  for (const NodeEntry& entry : entries) {
    if (!entry.address) {
      if (addresses == Addresses::kOptional || Joins(file, entry)) continue;
      throw BadInput(file, entry.name.line,
                     fmt::format("node {} has no address; add 'address: HOST:PORT', or use --local",
                                 Quoted(entry.name.text)));
    }
    const auto& [text, line] = *entry.address;
    const Address address = ParseAddressAt(file, *entry.address);
    if (address.port == 0) {
      throw BadInput(
          file, line,
          fmt::format("the address {} has port 0, which cannot be dialled", Quoted(text)));
    }
    if (const auto [owner, added] = owners.emplace(CanonicalForm(address), &entry); !added) {
      throw BadInput(
          file, line,
          fmt::format("the address {} is already that of node {} on line {}", Quoted(text),
                      Quoted(owner->second->name.text), owner->second->address->line));
    }
  }
}

NodeFiles FilesOf(const std::string& file, const std::filesystem::path& folder,
                  const NodeEntry& entry) {
  const auto path_of = [&](std::string_view key, const std::optional<Setting>& setting) {
    if (!setting) return std::filesystem::path();
    if (entry.equations) return folder / setting->text;
    throw BadInput(
        file, setting->line,
        fmt::format("node {} has '{}' but no 'equations'", Quoted(entry.name.text), key));
  };
  return {.equations = path_of("equations", entry.equations),
          .rhs = path_of("rhs", entry.rhs),
          .correlations = path_of("correlations", entry.correlations)};
}

NetworkFile Read(const std::filesystem::path& path, Addresses addresses) {
  TextFile source(path);
  const std::string& file = source.name();
  const Entries entries = ParseNodeEntries(file, source.ReadAll());
  const std::vector<int> parents = FindParents(file, entries);
  const std::vector<PlacedNode> order = InPreorder(parents);
  if (order.size() < entries.size()) throw Cycle(file, entries, parents, order);

  NetworkFile network;
  std::vector<int> depths;
  for (const auto [index, parent] : order) {
    const NodeEntry& entry = entries[index];
    depths.push_back(parent < 0 ? 1 : depths[parent] + 1);
    if (depths.back() > kMaxDepth) {
      throw BadInput(file, entry.name.line,
                     fmt::format("node {} is deeper than the limit of {} nodes",
                                 Quoted(entry.name.text), kMaxDepth));
    }
    network.tree.push_back({.name = entry.name.text,
                            .address = entry.address ? entry.address->text : "",
                            .parent = parent,
                            .weight = ParseWeight(file, entry),
                            .joins = Joins(file, entry)});
    network.files.push_back(FilesOf(file, path.parent_path(), entry));
  }
  CheckAddresses(file, entries, addresses);
  return network;
}

}  // namespace

NetworkFile ReadNetworkFile(const std::filesystem::path& path, Addresses addresses) {
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) {
    throw BadInput(fmt::format("{} is a folder; name the network's file, as in {}",
                               Printable(path.string()),
                               Printable((path / "network.yaml").string())));
  }
  return ReadWithinMemory({path}, [&] { return Read(path, addresses); });
}

}  // namespace treesolve
