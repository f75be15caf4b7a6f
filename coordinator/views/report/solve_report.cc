#include <fmt/core.h>

#include "common/base/text.h"
#include "coordinator/views/estimates.h"
#include "coordinator/views/figures.h"
#include "coordinator/views/findings.h"
#include "coordinator/views/report/chart.h"
#include "coordinator/views/report/misfit_picture.h"
#include "coordinator/views/report/page.h"
#include "coordinator/views/report/reports.h"

namespace treesolve {
namespace {

Chart::Curve Series(const char* label, std::span<const RoundEvent> rounds,
                    std::optional<double> RoundEvent::*figure) {
  std::vector<Point> points;
  for (const RoundEvent& event : rounds) {
    if (const auto value = event.*figure) {
      points.push_back({static_cast<double>(event.round), *value});
    }
  }
  // A line between a few measurements would claim to know the rounds between them.
  const bool is_joined = points.size() > 1 && points.back().x - points.front().x <
                                                  3 * static_cast<double>(points.size());
  return {label, std::move(points), is_joined};
}

std::vector<Fact> Headlines(const Summary& summary) {
  std::vector<Fact> headlines{{"status", Name(summary.status)},
                              {"method", Name(summary.method)},
                              {"rounds", std::to_string(summary.rounds)},
                              {"traffic", FormatBytes(summary.bytes)},
                              {"residual", FormatRough(summary.residual_norm)}};
  if (summary.noise) headlines.push_back({"noise floor", FormatRough(summary.noise->floor)});
  return headlines;
}

void AddConvergence(std::span<const RoundEvent> rounds, Page& page) {
  const std::string svg = DrawChart({
      .x_label = "round",
      .y_label = "size",
      .x_scale = AxisScale::kWhole,
      .y_scale = AxisScale::kLog,
      .curves = {Series("estimated error", rounds, &RoundEvent::error_estimate),
                 Series("step", rounds, &RoundEvent::step),
                 Series("residual", rounds, &RoundEvent::residual_norm)},
  });
  if (svg.empty()) return;
  page.AddFigure("Convergence", svg,
                 "The error and the step are relative to x, and the residual is ‖b − Ax‖. Each is "
                 "drawn for the rounds that measure it.");
}

void AddNoise(const NoiseSummary& noise, std::span<const RoundEvent> rounds, Page& page) {
  Chart chart{.x_label = "round",
              .y_label = "distance",
              .x_scale = AxisScale::kWhole,
              .y_scale = AxisScale::kLog,
              .curves = {Series("measured", rounds, &RoundEvent::deviation)}};
  const auto add_level = [&](const char* name, std::optional<double> value) {
    if (value) chart.levels.push_back({fmt::format("{} {}", name, FormatRough(*value)), *value});
  };
  add_level("paper's bound", noise.bound);
  add_level("floor", noise.floor);
  add_level("bound from the norm", noise.norm_bound);
  const std::string svg = DrawChart(std::move(chart));
  if (svg.empty()) return;
  std::string caption = fmt::format(
      "The distance from x to the iterate without errors, for errors of norm M = {:g}. ",
      noise.error_norm);
  caption += noise.bound
                 ? fmt::format("The paper's bound is 2KM / (1 − ρ), with K = {}.", noise.depth)
                 : "The paper's bound needs a unique solution and a radius below 1.";
  page.AddFigure("Noise floor", svg, caption);
}

void AddNodeTable(const std::vector<NodeSummary>& nodes, Page& page) {
  std::vector<Page::Row> rows{{"node", "parent", "rows", "residual", "traffic"}};
  for (const NamedNode& node : WithParentNames(nodes)) {
    rows.push_back({node.name, node.parent_name, std::to_string(node.rows),
                    node.rows == 0 ? "" : FormatRough(node.residual_norm),
                    FormatBytes(node.bytes)});
  }
  page.AddTable(Counted(nodes.size(), "node"), rows);
}

void AddEstimates(const Summary& summary, Page& page) {
  constexpr size_t kMostShown = 1000;
  const size_t size = summary.x.names.size();
  std::string heading = summary.has_answer() ? "Estimates" : "The last iterate";
  if (size > kMostShown) heading += fmt::format(": the first {} of {}", kMostShown, size);
  page.AddRemarkTable(heading, UnknownRows(summary, kMostShown));
}

void AddWorstRows(const Summary& summary, Page& page) {
  std::vector<Page::Row> rows = WorstRows(summary);
  if (rows.empty()) return;
  rows[0][0] = "row";
  page.AddRemarkTable("Worst rows", rows);
}

}  // namespace

std::string SolveReport(std::string_view network_name, const Tree& tree, const Summary& summary,
                        std::span<const RoundEvent> rounds) {
  Page page("Solve", network_name);
  page.AddVerdict(VerdictOf(summary), Findings(summary));
  page.AddWarnings(summary.warnings);
  AddEstimates(summary, page);
  AddWorstRows(summary, page);
  page.AddHeadlines(Headlines(summary));
  const TreePicture picture = MisfitPicture(tree, summary);
  const auto add_tree = [&] {
    page.AddFigure("Network", picture.svg,
                   "A node's colour is its misfit in standard deviations: the root mean square of "
                   "its rows, or the score of a suspect among them. Noise gives about 1. A hollow "
                   "node has no figure. An edge's width is its traffic, both ways.",
                   picture.is_wide);
  };
  if (summary.method != Method::kQr) AddConvergence(rounds, page);
  if (summary.noise) AddNoise(*summary.noise, rounds, page);
  if (!picture.is_wide) add_tree();
  page.AddFacts(SummaryFacts(summary));
  if (picture.is_wide) add_tree();
  page.StartRow();
  AddNodeTable(summary.nodes, page);
  return page.ToString();
}

}  // namespace treesolve
