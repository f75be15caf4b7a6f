#include "coordinator/views/report/chart.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace treesolve {
namespace {

constexpr Point kSize{540, 370};
constexpr double kLeft = 62;
constexpr double kRight = kSize.x - 20;
constexpr double kTop = 14;
constexpr double kBottom = kSize.y - 66;
constexpr double kLineHeight = 20;
constexpr double kLetterWidth = 7;
constexpr int kTones = 5;  // As in the style sheet.

// Keeps the highest and the lowest point in each unit of width, so that no spike is lost.
std::vector<Point> Thinned(const std::vector<Point>& points) {
  std::vector<Point> kept;
  for (auto first = points.begin(); first != points.end();) {
    const auto end =
        std::find_if(first, points.end(), [&](Point p) { return p.x >= first->x + 1; });
    const auto [low, high] = std::ranges::minmax_element(first, end, {}, &Point::y);
    kept.push_back(*std::min(low, high));
    if (low != high) kept.push_back(*std::max(low, high));
    first = end;
  }
  return kept;
}

std::vector<double> Coordinates(const Chart& chart, double Point::*coordinate) {
  std::vector<double> values;
  for (const Chart::Curve& curve : chart.curves) {
    for (const Point& point : curve.points) values.push_back(point.*coordinate);
  }
  for (const Chart::Mark& mark : chart.marks) values.push_back(mark.at.*coordinate);
  if (coordinate == &Point::y) {
    for (const Chart::Level& level : chart.levels) values.push_back(level.y);
  }
  return values;
}

// Draws a chart whose every point can be shown. Labels go in a key below, where none can collide.
class ChartPainter {
 public:
  explicit ChartPainter(const Chart& chart)
      : x_(chart.x_scale, Coordinates(chart, &Point::x)),
        y_(chart.y_scale, Coordinates(chart, &Point::y)) {}

  void DrawAxes(const std::string& x_label, const std::string& y_label) {
    for (const Axis::Tick& tick : y_.Ticks()) {
      const double y = std::lerp(kBottom, kTop, tick.position);
      svg_ += SvgLine({kLeft, y}, {kRight, y}, "grid") + SvgText({kLeft - 8, y}, "end", tick.label);
    }
    for (const Axis::Tick& tick : x_.Ticks()) {
      const double x = std::lerp(kLeft, kRight, tick.position);
      svg_ += SvgLine({x, kTop}, {x, kBottom}, "grid");
      svg_ += SvgText({x, kBottom + 14}, "middle", tick.label);
    }
    svg_ += SvgLine({kLeft, kBottom}, {kRight, kBottom}, "axis");
    svg_ += SvgText({(kLeft + kRight) / 2, kBottom + 34}, "middle", x_label);
    svg_ += fmt::format(R"svg(<g transform="rotate(-90)">{}</g>)svg",
                        SvgText({-(kTop + kBottom) / 2, 9}, "middle", y_label));
  }

  void DrawCurve(const Chart::Curve& curve) {
    constexpr size_t kMostDots = 16;
    std::vector<Point> points;
    for (const Point& point : curve.points) points.push_back(Place(point));
    std::string path;
    std::string dots;
    for (const Point& point : Thinned(points)) {
      path += fmt::format("{}{:.1f} {:.1f}", path.empty() ? 'M' : 'L', point.x, point.y);
      if (!curve.is_joined || points.size() <= kMostDots) dots += Dot(point, 3.2);
    }
    const Point key = NextKey(curve.label);
    if (!curve.is_joined) return AddToned(dots + Dot({key.x + 14, key.y}, 3.2));
    AddToned(fmt::format(R"(<path d="{}" class="curve"/>{})", path, dots) +
             (curve.label.empty() ? "" : SvgLine(key, {key.x + 20, key.y}, "curve")));
  }

  void DrawLevel(const Chart::Level& level) {
    const double y = std::lerp(kBottom, kTop, y_.Position(level.y));
    const Point key = NextKey(level.label);
    AddToned(SvgLine({kLeft, y}, {kRight, y}, "level") +
             SvgLine(key, {key.x + 20, key.y}, "level"));
  }

  void DrawMark(const Chart::Mark& mark) {
    const Point key = NextKey(mark.label);
    AddToned(Dot(Place(mark.at), 5.5) + Dot({key.x + 14, key.y}, 5.5));
  }

  std::string ToSvg(const std::string& description) const {
    return Svg({kSize.x, key_.y + kLineHeight / 2}, description, svg_);
  }

 private:
  static std::string Dot(Point at, double radius) {
    return fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{}" class="dot"/>)", at.x, at.y,
                       radius);
  }

  Point Place(Point point) const {
    return {std::lerp(kLeft, kRight, x_.Position(point.x)),
            std::lerp(kBottom, kTop, y_.Position(point.y))};
  }

  void AddToned(const std::string& shapes) {
    svg_ += fmt::format("<g class=\"tone{}\">{}</g>\n", tone_++ % kTones, shapes);
  }

  // Writes a label in the key, and returns where its sample goes.
  Point NextKey(const std::string& label) {
    if (label.empty()) return key_;
    const double width = 46 + kLetterWidth * static_cast<double>(Letters(label));
    if (key_.x > kLeft && key_.x + width > kSize.x + 14) key_ = {kLeft, key_.y + kLineHeight};
    const Point sample = key_;
    svg_ += SvgText({sample.x + 26, sample.y}, "key", label);
    key_.x += width;
    return sample;
  }

  Axis x_;
  Axis y_;
  std::string svg_;
  int tone_ = 0;
  Point key_{kLeft, kSize.y - 10};
};

}  // namespace

std::string DrawChart(Chart chart) {
  const auto hidden = [&](Point point) {
    return !CanShow(chart.x_scale, point.x) || !CanShow(chart.y_scale, point.y);
  };
  for (Chart::Curve& curve : chart.curves) std::erase_if(curve.points, hidden);
  std::erase_if(chart.curves, [](const auto& curve) { return curve.points.empty(); });
  std::erase_if(chart.levels, [&](const auto& level) { return !CanShow(chart.y_scale, level.y); });
  std::erase_if(chart.marks, [&](const auto& mark) { return hidden(mark.at); });
  if (chart.curves.empty()) return "";

  ChartPainter painter(chart);
  painter.DrawAxes(chart.x_label, chart.y_label);
  for (const Chart::Curve& curve : chart.curves) painter.DrawCurve(curve);
  for (const Chart::Level& level : chart.levels) painter.DrawLevel(level);
  for (const Chart::Mark& mark : chart.marks) painter.DrawMark(mark);
  return painter.ToSvg(chart.y_label + " against " + chart.x_label);
}

}  // namespace treesolve
