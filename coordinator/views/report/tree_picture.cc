#include "coordinator/views/report/tree_picture.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "coordinator/views/figures.h"
#include "coordinator/views/report/tree_layout.h"

namespace treesolve {
namespace {

constexpr double kHalfPage = 660;

bool HasValue(const PictureNode& node) { return node.value && std::isfinite(*node.value); }

// On the scale of standard deviations, values look calm up to the first, and darken to the second.
constexpr double kCalmSigmas = 2;
constexpr double kWorstSigmas = 6;

using Palette = std::array<std::array<double, 3>, 4>;
// From pale yellow to dark red. It darkens throughout, so it also reads in grey.
constexpr Palette kWarm{{{255, 243, 196}, {250, 178, 84}, {219, 84, 48}, {122, 16, 48}}};
// Pale green over the first third, which ends at kCalmSigmas, then through orange to dark red.
constexpr Palette kAlarm{{{200, 236, 220}, {178, 226, 204}, {245, 150, 60}, {150, 20, 40}}};

// `share` runs from 0 to 1.
std::string Colour(const Palette& stops, double share) {
  const double place = share * static_cast<double>(stops.size() - 1);
  const size_t stop = std::min(static_cast<size_t>(place), stops.size() - 2);
  std::string colour = "#";
  for (size_t channel = 0; channel < 3; ++channel) {
    colour +=
        fmt::format("{:02x}", std::lround(std::lerp(stops[stop][channel], stops[stop + 1][channel],
                                                    place - static_cast<double>(stop))));
  }
  return colour;
}

std::string Pill(Point centre, const std::string& text) {
  const double width = 12 + 6.8 * static_cast<double>(text.size());
  return fmt::format(
             R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="18" rx="9" class="pill"/>)",
             centre.x - width / 2, centre.y - 9, width) +
         SvgText(centre, "middle traffic", text);
}

class TreePainter {
 public:
  TreePainter(const std::vector<PictureNode>& nodes, std::string_view quantity, Shading shading)
      : nodes_(nodes), quantity_(quantity), is_absolute_(shading == Shading::kSigmas) {
    std::vector<int> parents;
    for (const PictureNode& node : nodes) {
      parents.push_back(node.parent);
      if (HasValue(node)) most_value_ = std::max(most_value_, *node.value);
      if (node.parent >= 0) most_bytes_ = std::max(most_bytes_, node.bytes.value_or(0));
    }
    if (is_absolute_) most_value_ = kWorstSigmas;
    layout_ = LayOutTree(parents);
    radius_ = layout_.is_labelled ? 13 : std::clamp(0.45 * layout_.room, 2.0, 11.0);
  }

  TreePicture Draw() const {
    std::string svg;
    for (size_t i = 1; i < nodes_.size(); ++i) svg += Edge(i);
    for (size_t i = 0; i < nodes_.size(); ++i) {
      svg += Node(i);
      if (!nodes_[i].absence.empty()) svg += Cross(layout_.places[i]);
    }
    if (layout_.is_labelled) {
      for (size_t i = 0; i < nodes_.size(); ++i) svg += Labels(i);
    } else {
      std::vector<Point> taken;
      svg += Absentees(taken);
      svg += Ranking(taken);
    }
    const Point size{layout_.size.x, layout_.size.y + (layout_.is_labelled ? 36 : 0)};
    svg += Key({layout_.is_labelled ? size.x / 2 - 180 : 0, size.y - 14});
    return {Svg(size, "The tree of nodes", svg), size.x > kHalfPage};
  }

 private:
  const Palette& palette() const { return is_absolute_ ? kAlarm : kWarm; }

  std::string Figure(double value) const {
    constexpr double kMostWithDecimal = 100;
    if (!is_absolute_ || std::isnan(value)) return FormatRough(value);
    return (value < kMostWithDecimal ? fmt::format("{:.1f}", value) : FormatRough(value)) + " σ";
  }

  double EdgeWidth(uint64_t bytes) const {
    if (most_bytes_ == 0) return 1.5;
    const double widest = layout_.is_labelled ? 8 : std::min(8.0, 1.2 * radius_);
    return std::max(0.6, widest * static_cast<double>(bytes) / static_cast<double>(most_bytes_));
  }

  std::string Edge(size_t i) const {
    const Point from = layout_.places[nodes_[i].parent];
    const Point to = layout_.places[i];
    if (!nodes_[i].absence.empty()) return SvgLine(from, to, "cut");
    return fmt::format(
        R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" class="edge" stroke-width="{:.1f}"/>)", from.x,
        from.y, to.x, to.y, EdgeWidth(nodes_[i].bytes.value_or(0)));
  }

  std::string Fill(const PictureNode& node) const {
    if (!HasValue(node)) return "#fff";
    return Colour(palette(), most_value_ > 0 ? std::min(1.0, *node.value / most_value_) : 0);
  }

  std::string Node(size_t i) const {
    const PictureNode& node = nodes_[i];
    std::string tip = node.name;
    if (node.value) tip += fmt::format(", {} {}", quantity_, FormatRough(*node.value));
    if (node.bytes) tip += fmt::format(", {} on the edge above", FormatBytes(*node.bytes));
    return fmt::format(
        "<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{:.1f}\" fill=\"{}\" "
        "class=\"node\">{}</circle>\n",
        layout_.places[i].x, layout_.places[i].y, i == 0 ? std::max(radius_, 9.0) : radius_,
        Fill(node), Element("title", node.tip.empty() ? tip : node.tip));
  }

  std::string Cross(Point at) const {
    const double arm = std::max(3.0, 0.45 * radius_);
    return SvgLine({at.x - arm, at.y - arm}, {at.x + arm, at.y + arm}, "cross") +
           SvgLine({at.x - arm, at.y + arm}, {at.x + arm, at.y - arm}, "cross");
  }

  // A leaf's go below it, and any other node's beside it, clear of the edges to its children.
  std::string Labels(size_t i) const {
    const PictureNode& node = nodes_[i];
    const Point at = layout_.places[i];
    const bool leaf = i + 1 == nodes_.size() || nodes_[i + 1].parent != static_cast<int>(i);
    const bool left = node.parent >= 0 && layout_.places[node.parent].x > at.x + 1 && at.x > 100;
    const Point first = leaf ? Point{at.x, at.y + 26} : Point{at.x + (left ? -20 : 20), at.y - 12};
    const std::string classes = leaf ? "halo middle" : left ? "halo end" : "halo";
    const auto letters = static_cast<size_t>(std::min(layout_.room / (leaf ? 8.5 : 11), 24.0));
    std::string svg = SvgText(first, classes + " strong", Shortened(node.name, letters));
    const std::string second = node.value ? Figure(*node.value) : node.absence;
    if (!second.empty()) svg += SvgText({first.x, first.y + 16}, classes, second);
    if (node.parent < 0 || !node.bytes) return svg;
    const Point parent = layout_.places[node.parent];
    return svg + Pill({std::lerp(parent.x, at.x, 0.6), std::lerp(parent.y, at.y, 0.6)},
                      FormatBytes(*node.bytes));
  }

  std::string Absentees(std::vector<Point>& taken) const {
    std::string svg;
    for (size_t i = 0; i < nodes_.size(); ++i) {
      const PictureNode& node = nodes_[i];
      if (node.absence.empty()) continue;
      svg += Callout(layout_.places[i], Shortened(node.name, 14) + ", " + node.absence, taken);
    }
    return svg;
  }

  // Lists the nodes with the largest values in a corner, and names each where there is room.
  std::string Ranking(std::vector<Point>& taken) const {
    constexpr size_t kRanked = 5;
    std::vector<size_t> order;
    for (size_t i = 0; i < nodes_.size(); ++i) {
      const bool is_calm = is_absolute_ && nodes_[i].value <= kCalmSigmas;
      if (HasValue(nodes_[i]) && !is_calm) order.push_back(i);
    }
    if (order.empty()) return "";
    std::ranges::stable_sort(order, std::greater(), [&](size_t i) { return nodes_[i].value; });
    std::string svg = SvgText({0, 16}, "strong", fmt::format("Largest {}", quantity_));
    for (size_t rank = 0; rank < std::min(order.size(), kRanked); ++rank) {
      const PictureNode& node = nodes_[order[rank]];
      const std::string name = Shortened(node.name, 14);
      const double y = 38 + 19 * static_cast<double>(rank);
      svg += SvgText({0, y}, "key", name);
      svg += SvgText({185, y}, "end", Figure(node.value.value_or(0)));
      svg += Callout(layout_.places[order[rank]], name, taken);
    }
    return svg;
  }

  // A name on a short line that points away from the root, unless it would cover one `taken`.
  std::string Callout(Point at, const std::string& name, std::vector<Point>& taken) const {
    const double angle = std::atan2(at.y - layout_.places[0].y, at.x - layout_.places[0].x);
    const auto out = [&](double distance) {
      return Point{at.x + distance * std::cos(angle), at.y + distance * std::sin(angle)};
    };
    const Point label = out(radius_ + 17);
    const double width = 9 * static_cast<double>(Letters(name));
    const auto covers = [&](Point other) {
      return std::abs(other.x - label.x) < width && std::abs(other.y - label.y) < 14;
    };
    if (std::ranges::any_of(taken, covers)) return "";
    taken.push_back(label);
    const std::string anchor = std::abs(std::cos(angle)) < 0.35 ? " middle"
                               : label.x < at.x                 ? " end"
                                                                : "";
    return SvgLine(out(radius_), out(radius_ + 9), "leader") +
           SvgText(label, "halo strong" + anchor, name);
  }

  std::string Key(Point at) const {
    constexpr int kShades = 24;
    constexpr double kShadeWidth = 5;
    std::string svg = SvgText({at.x, at.y - 17}, "key", quantity_) + SvgText(at, "key", "0");
    for (int shade = 0; shade < kShades; ++shade) {
      svg += fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{}" height="10" fill="{}"/>)",
                         at.x + 14 + shade * kShadeWidth, at.y - 5, kShadeWidth + 0.5,
                         Colour(palette(), shade / (kShades - 1.0)));
    }
    svg += SvgText({at.x + 20 + kShades * kShadeWidth, at.y}, "key",
                   is_absolute_ ? fmt::format("{:g} σ", most_value_) : FormatRough(most_value_));
    if (most_bytes_ == 0) return svg;
    const Point edge = layout_.is_labelled ? Point{at.x + 240, at.y} : Point{at.x, at.y - 48};
    return svg + SvgText({edge.x, edge.y - 17}, "key", "traffic") +
           fmt::format(R"(<path d="M{:.1f} {:.1f}h40" class="edge" stroke-width="{:.1f}"/>)",
                       edge.x + 4, edge.y, EdgeWidth(most_bytes_)) +
           SvgText({edge.x + 56, edge.y}, "key", FormatBytes(most_bytes_));
  }

  const std::vector<PictureNode>& nodes_;
  std::string_view quantity_;
  bool is_absolute_;
  TreeLayout layout_;
  double radius_ = 0;
  double most_value_ = 0;
  uint64_t most_bytes_ = 0;
};

}  // namespace

TreePicture DrawTreePicture(const std::vector<PictureNode>& nodes, std::string_view quantity,
                            Shading shading) {
  return nodes.empty() ? TreePicture() : TreePainter(nodes, quantity, shading).Draw();
}

}  // namespace treesolve
