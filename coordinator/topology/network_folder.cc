#include "coordinator/topology/network_folder.h"

#include <fmt/core.h>

#include <utility>

#include <array>
#include "common/base/address.h"
#include "common/base/error.h"
#include "common/base/limits.h"
#include "common/base/text.h"
#include "common/io/market_writer.h"
#include "common/io/vector_file.h"
#include "common/model/preorder.h"
#include "coordinator/topology/file_stems.h"

namespace treesolve {
namespace {

constexpr std::array<std::string_view, 3> kEndings{"", "_b", "_correlations"};

void CheckPorts(int64_t nodes, int base_port) {
  if (base_port >= 1 && base_port + nodes - 1 <= kMaxPort) return;
  throw BadInput(fmt::format("{} nodes need ports {} to {}, but ports run from 1 to {}", nodes,
                             base_port, base_port + nodes - 1, kMaxPort));
}

}  // namespace

NetworkFolder::NetworkFolder(const std::vector<std::string>& names, const std::vector<int>& parents,
                             int base_port)
    : parents_(parents), stems_(FileStems(names, kEndings)), positions_(names.size()) {
  CheckPorts(std::ssize(names), base_port);
  for (const auto [node, parent] : InPreorder(parents)) {
    positions_[node] = static_cast<int>(network_.tree.size());
    network_.tree.push_back({.name = names[node],
                             .address = ToString({"127.0.0.1", base_port + node}),
                             .parent = parent});
  }
  network_.files.resize(names.size());
}

void NetworkFolder::CheckShape(int64_t nodes, int fanout, int base_port) {
  if (nodes < 1) throw BadInput(fmt::format("--nodes must be at least 1, not {}", nodes));
  if (fanout == 1 && nodes > kMaxDepth) {
    throw BadInput(
        fmt::format("a chain of {} nodes is deeper than the limit of {}", nodes, kMaxDepth));
  }
  if (fanout < 1) throw BadInput(fmt::format("--fanout must be at least 1, not {}", fanout));
  CheckPorts(nodes, base_port);
}

NetworkFolder NetworkFolder::Regular(int nodes, int fanout, int base_port) {
  CheckShape(nodes, fanout, base_port);
  std::vector<std::string> names;
  std::vector<int> parents;
  for (int i = 0; i < nodes; ++i) {
    names.push_back(fmt::format("n{}", i));
    parents.push_back(i == 0 ? -1 : (i - 1) / fanout);
  }
  return {names, parents, base_port};
}

void NetworkFolder::SetFiles(int node, const std::string& extension, std::string equations,
                             std::string rhs, std::string correlations) {
  const auto add = [&](std::string_view ending, std::string text) -> std::filesystem::path {
    if (text.empty()) return {};
    const std::string name = stems_[node] + std::string(ending) + extension;
    contents_[name] = std::move(text);
    return name;
  };
  network_.files[positions_[node]] = {add(kEndings[0], std::move(equations)),
                                      add(kEndings[1], std::move(rhs)),
                                      add(kEndings[2], std::move(correlations))};
}

void NetworkFolder::SetRows(int node, const SparseMatrix& matrix, const Scalars& rhs, int64_t first,
                            int64_t last) {
  if (first == last) return;
  SetFiles(node, ".mtx", FormatMarketRows(matrix, first, last),
           FormatMarketVector(rhs, first, last), "");
}

void NetworkFolder::AddVector(const std::filesystem::path& name, const NamedVector& vector) {
  contents_[name] = FormatVector(name, vector);
}

std::filesystem::path NetworkFolder::Write(const std::filesystem::path& folder, bool force,
                                           const std::vector<std::filesystem::path>& inputs) {
  const std::filesystem::path name = "network.yaml";
  contents_[name] = FormatNetworkFile(network_);
  for (const auto& entry : contents_) {
    for (const std::filesystem::path& input : inputs) {
      std::error_code absent;
      if (!std::filesystem::equivalent(folder / entry.first, input, absent)) continue;
      throw BadInput(fmt::format("a node's file would replace {}; choose another folder",
                                 Printable(input.string())));
    }
  }
  WriteFolder(folder, contents_, force);
  return folder / name;
}

}  // namespace treesolve
