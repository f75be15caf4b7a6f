#include "coordinator/report/tree_layout.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace treesolve {
namespace {

constexpr int kMostLabelledLeaves = 10;
constexpr int kDeepestLabelled = 7;
constexpr int kDeepestUnwound = 16;
constexpr double kTurn = 2 * std::numbers::pi;

// Leaves are spaced evenly, and any other node is centred over its leaves.
struct Shape {
  std::vector<int> depths;
  std::vector<double> across;  // From 0 to 1.
  int leaves = 0;
  int deepest = 0;
};

Shape Measure(const std::vector<int>& parents) {
  const size_t count = parents.size();
  Shape shape{.depths = std::vector<int>(count), .across = std::vector<double>(count)};
  std::vector<int> leaves_below(count);
  for (size_t node = count; node-- > 0;) {
    leaves_below[node] = std::max(leaves_below[node], 1);
    if (node > 0) leaves_below[parents[node]] += leaves_below[node];
  }
  shape.leaves = leaves_below[0];
  int leaves_before = 0;
  for (size_t node = 0; node < count; ++node) {
    if (node > 0) shape.depths[node] = shape.depths[parents[node]] + 1;
    shape.across[node] = (leaves_before + leaves_below[node] / 2.0) / shape.leaves;
    if (node + 1 == count || parents[node + 1] != static_cast<int>(node)) ++leaves_before;
  }
  shape.deepest = std::ranges::max(shape.depths);
  return shape;
}

TreeLayout Hanging(const Shape& shape) {
  constexpr double kColumn = 108;
  constexpr double kLeastWidth = 540;
  constexpr double kLeastDrop = 84;
  constexpr double kUsualHeight = 230;
  const double width = std::max(kLeastWidth, kColumn * shape.leaves);
  const double drop = std::max(kLeastDrop, kUsualHeight / std::max(shape.deepest, 1));
  TreeLayout layout{.size = {width, drop * shape.deepest + 90}, .is_labelled = true};
  layout.room = width / shape.leaves;
  for (size_t node = 0; node < shape.depths.size(); ++node) {
    layout.places.push_back({width * shape.across[node], 26 + drop * shape.depths[node]});
  }
  return layout;
}

TreeLayout Round(const Shape& shape) {
  constexpr double kRadius = 370;
  constexpr Point kCentre{540, kRadius + 38};
  const bool winds = shape.deepest > kDeepestUnwound;
  // An Archimedean spiral whose turns are about twice as far apart as the nodes along it.
  const double turns = winds ? std::sqrt(shape.deepest / kTurn) : 0;
  TreeLayout layout{.size = {2 * kCentre.x, 2 * kCentre.y}};
  layout.room = std::min(kTurn * kRadius / shape.leaves,
                         kRadius / (winds ? std::sqrt(shape.deepest) : shape.deepest));
  for (size_t node = 0; node < shape.depths.size(); ++node) {
    const double down = static_cast<double>(shape.depths[node]) / shape.deepest;
    const double out = winds ? std::sqrt(down) : down;
    const double angle = kTurn * (shape.across[node] + turns * out);
    layout.places.push_back(
        {kCentre.x + kRadius * out * std::sin(angle), kCentre.y - kRadius * out * std::cos(angle)});
  }
  return layout;
}

}  // namespace

TreeLayout LayOutTree(const std::vector<int>& parents) {
  const Shape shape = Measure(parents);
  const bool small = shape.leaves <= kMostLabelledLeaves && shape.deepest <= kDeepestLabelled;
  return small ? Hanging(shape) : Round(shape);
}

}  // namespace treesolve
