#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "common/io/output_folder.h"
#include "common/io/sparse_matrix.h"
#include "common/model/named_vector.h"
#include "coordinator/topology/network_file.h"

namespace treesolve {

// A network on loopback addresses and its nodes' files, gathered and then written together.
// Nodes go by their index in the constructor's lists.
class NetworkFolder {
 public:
  // Node i has the parent parents[i], or -1, and listens on base_port + i.
  NetworkFolder(const std::vector<std::string>& names, const std::vector<int>& parents,
                int base_port);

  // Nodes n0, n1, ..., where the parent of node i is node (i - 1) div `fanout`.
  static NetworkFolder Regular(int nodes, int fanout, int base_port);

  // Throws bad input unless a tree can have this shape.
  static void CheckShape(int64_t nodes, int fanout, int base_port);

  const std::vector<int>& parents() const { return parents_; }

  // The files are named after the node. An empty text makes no file.
  void SetFiles(int node, const std::string& extension, std::string equations, std::string rhs,
                std::string correlations);
  void SetCsv(int node, std::string csv) { SetFiles(node, ".csv", std::move(csv), "", ""); }
  // Gives the node rows `first` to `last` - 1. With none, it only relays.
  void SetRows(int node, const SparseMatrix& matrix, const Scalars& rhs, int64_t first,
               int64_t last);
  void AddVector(const std::filesystem::path& name, const NamedVector& vector);

  // Returns the path of the network file. Not even `force` replaces one of the `inputs`.
  std::filesystem::path Write(const std::filesystem::path& folder, bool force,
                              const std::vector<std::filesystem::path>& inputs = {});

 private:
  NetworkFile network_;
  std::vector<int> parents_;
  std::vector<std::string> stems_;
  std::vector<int> positions_;  // Of each node in the tree.
  FolderContents contents_;
};

}  // namespace treesolve
