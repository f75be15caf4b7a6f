#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace treesolve {

struct SplitOptions {
  std::filesystem::path equations;
  std::filesystem::path rhs;  // For Matrix Market and the long form.
  std::optional<int> nodes;   // Either this or `by` is given.
  int fanout = 4;
  std::filesystem::path out;
  std::string by{};        // The column whose values name the nodes.
  bool partition = false;  // With `nodes`: group the rows that share unknowns.
  std::filesystem::path correlations{};
  int base_port = 7400;  // Node i listens on this port plus i.
  bool force = false;  // Replace files in `out` that were edited, or that treesolve did not write.
};

struct SplitNetwork {
  std::filesystem::path file;  // Its network.yaml.
  size_t nodes = 0;
};

// Deals the rows of one system to a tree.
SplitNetwork Split(const SplitOptions& options);

}  // namespace treesolve
