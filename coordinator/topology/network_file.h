#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "common/model/tree.h"

namespace treesolve {

// Where a node's equations are. All paths are empty for a node that only relays.
struct NodeFiles {
  std::filesystem::path equations;
  std::filesystem::path rhs;
  std::filesystem::path correlations{};
};

// The contents of a network.yaml.
struct NetworkFile {
  Tree tree;                     // Siblings keep the file's order.
  std::vector<NodeFiles> files;  // One for each node of `tree`.
};

enum class Addresses { kRequired, kOptional };

// Paths come back joined to the file's folder; the files that they name are not opened.
NetworkFile ReadNetworkFile(const std::filesystem::path& path, Addresses addresses);

// Paths are written as given, so they should be relative to the file's folder.
std::string FormatNetworkFile(const NetworkFile& network);

}  // namespace treesolve
