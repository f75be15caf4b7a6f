#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "coordinator/views/estimates.h"
#include "coordinator/views/facts.h"
#include "coordinator/views/figures.h"
#include "coordinator/views/findings.h"
#include "coordinator/views/table.h"
#include "coordinator/views/terminal.h"

namespace treesolve {
namespace {

// A list up to the first length is shown whole, and a longer one is cut to the second.
constexpr size_t kWholeList = 32;
constexpr size_t kAbridgedList = 10;

size_t ShownOf(size_t length) { return length <= kWholeList ? length : kAbridgedList; }

// The root-mean-square residual, which does not blame a node for having many rows.
double Misfit(const NodeSummary& node) {
  if (node.rows == 0 || std::isnan(node.residual_norm)) return 0;
  return node.residual_norm / std::sqrt(static_cast<double>(node.rows));
}

// Whether the node with the largest misfit deserves to be pointed at. Some node always has it, so
// that alone is no reason.
bool StandsOut(const Summary& summary, const NodeSummary& worst, const NodeSummary& next) {
  constexpr double kTie = 1.001;
  constexpr double kClearLead = 2.5;
  // The norm of m rows of unit noise seldom passes √m by this much.
  constexpr double kNoiseMargin = 3;
  // Rounding, or an unfinished solve, says nothing about a sensor.
  if (!summary.has_answer() || summary.answer == Answer::kExact || next.rows == 0) return false;
  if (const SuspectRow* suspect = PrimeSuspect(summary)) {
    return suspect->node == worst.name && Misfit(worst) > kTie * Misfit(next);
  }
  const bool was_examined =
      summary.p_value || (summary.suspects && !summary.suspects->rows.empty());
  if (was_examined && !FailsTest(summary)) return false;
  const bool may_be_noise =
      summary.sigma_source == SigmaSource::kGiven &&
      worst.residual_norm < std::sqrt(static_cast<double>(worst.rows)) + kNoiseMargin;
  return !may_be_noise && Misfit(worst) > kClearLead * Misfit(next);
}

std::string NodeTable(const Summary& summary) {
  const std::vector<NodeSummary>& nodes = summary.nodes;
  std::vector<size_t> worst_first(nodes.size());
  std::iota(worst_first.begin(), worst_first.end(), 0);
  std::ranges::stable_sort(worst_first, std::greater(), [&](size_t i) { return Misfit(nodes[i]); });
  const bool one_stands_out =
      nodes.size() > 1 && StandsOut(summary, nodes[worst_first[0]], nodes[worst_first[1]]);

  const bool are_revised =
      std::ranges::any_of(nodes, [](const NodeSummary& node) { return node.revision > 1; });
  std::vector<Align> columns(are_revised ? 6 : 5, Align::kRight);
  columns.front() = columns.back() = Align::kLeft;
  Table table(columns);
  table.AddRow({"node", "rows", "residual", "traffic", are_revised ? "revision" : ""});
  const auto add = [&](size_t i, const std::string& label) {
    const NodeSummary& node = nodes[i];
    std::vector<std::string> cells{label, std::to_string(node.rows),
                                   node.rows == 0 ? "-" : FormatRough(node.residual_norm),
                                   FormatBytes(node.bytes)};
    if (are_revised) cells.push_back(std::to_string(node.revision));
    if (one_stands_out && i == worst_first[0]) cells.emplace_back("<- fits worst, row for row");
    table.AddRow(std::move(cells));
  };

  const size_t shown = ShownOf(nodes.size());
  if (shown < nodes.size()) {
    for (size_t i = 0; i < shown; ++i) add(worst_first[i], nodes[worst_first[i]].name);
    return table.ToString() + fmt::format("... and {} nodes that fit no worse; --json lists them\n",
                                          nodes.size() - shown);
  }
  Tree tree;
  for (const NodeSummary& node : nodes) tree.push_back({node.name, "", node.parent});
  const std::vector<std::string> labels = DrawTree(tree);
  for (size_t i = 0; i < nodes.size(); ++i) add(i, labels[i]);
  return table.ToString();
}

// The first `names` cells of a row are text, the last is a remark, and the rest are figures.
std::string RemarkTable(std::vector<std::vector<std::string>> rows, size_t names) {
  std::vector<Align> columns(names, Align::kLeft);
  columns.resize(rows.front().size() - 1, Align::kRight);
  columns.push_back(Align::kLeft);
  Table table(columns);
  for (std::vector<std::string>& row : rows) {
    if (!row.back().empty()) row.back() = "<- " + row.back();
    table.AddRow(std::move(row));
  }
  return table.ToString();
}

std::string SuspectTable(const Summary& summary) {
  const auto rows = WorstRows(summary);
  return rows.empty() ? "" : RemarkTable(rows, 2) + '\n';
}

std::string UnknownTable(const Summary& summary) {
  const size_t size = summary.x.values.size();
  const size_t shown = ShownOf(size);
  std::string table = RemarkTable(UnknownRows(summary, shown), 1);
  if (shown == size) return table;
  return table +
         fmt::format("... and {} more; --out FILE or --json gives them all\n", size - shown);
}

}  // namespace

std::string SummaryText(const Summary& summary) {
  std::vector<Fact> facts = SummaryFacts(summary);
  for (Fact& finding : Findings(summary)) facts.push_back(std::move(finding));
  return FactTable(facts) + '\n' + NodeTable(summary) + '\n' + SuspectTable(summary) +
         UnknownTable(summary);
}

}  // namespace treesolve
