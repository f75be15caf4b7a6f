#include "coordinator/views/report/misfit_picture.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "coordinator/views/figures.h"

namespace treesolve {
namespace {

// What a row's residual would be if it were only noise.
double Deviation(const Summary& summary) {
  if (summary.sigma_source == SigmaSource::kGiven) return 1;
  int64_t rows = 0;
  for (const NodeSummary& node : summary.nodes) rows += node.rows;
  const int64_t spare = std::max<int64_t>(1, rows - summary.rank.value_or(0));
  return summary.residual_norm / std::sqrt(static_cast<double>(spare));
}

std::optional<double> Misfit(const Summary& summary, const NodeSummary& node, double deviation) {
  // The residual of an unfinished solve says nothing about a sensor, and nor does rounding.
  if (node.rows == 0 || !summary.has_answer()) return std::nullopt;
  if (summary.answer == Answer::kExact || node.residual_norm == 0) return 0;
  double misfit = node.residual_norm / std::sqrt(static_cast<double>(node.rows)) / deviation;
  if (!summary.suspects) return misfit;
  // One bad row among many hardly moves their mean.
  for (const SuspectRow& row : summary.suspects->rows) {
    if (row.node == node.name && row.score > summary.suspects->threshold) {
      misfit = std::max(misfit, row.score);
    }
  }
  return misfit;
}

}  // namespace

TreePicture MisfitPicture(const Tree& tree, const Summary& summary) {
  std::unordered_map<std::string_view, const NodeSummary*> present;
  for (const NodeSummary& node : summary.nodes) present[node.name] = &node;
  const double deviation = Deviation(summary);

  std::vector<PictureNode> nodes;
  for (const TreeNode& member : tree) {
    PictureNode drawn{member.name, member.parent, std::nullopt, std::nullopt};
    const bool is_lost = std::ranges::count(summary.missing, member.name) > 0;
    if (is_lost || !present.contains(member.name)) {
      drawn.absence = is_lost ? "lost" : "excluded";
      drawn.tip = member.name + ", " + drawn.absence;
    } else {
      const NodeSummary& node = *present.at(member.name);
      drawn.value = Misfit(summary, node, deviation);
      drawn.bytes = node.bytes;
      drawn.tip = fmt::format("{}, residual {}, {} on the edge above", node.name,
                              FormatRough(node.residual_norm), FormatBytes(node.bytes));
    }
    nodes.push_back(std::move(drawn));
  }
  return DrawTreePicture(nodes, "misfit", Shading::kSigmas);
}

}  // namespace treesolve
