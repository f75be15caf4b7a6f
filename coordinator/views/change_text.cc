#include <fmt/chrono.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ctime>
#include <unordered_map>

#include "common/base/text.h"
#include "coordinator/model/names.h"
#include "coordinator/views/estimates.h"
#include "coordinator/views/figures.h"
#include "coordinator/views/findings.h"
#include "coordinator/views/terminal.h"

namespace treesolve {
namespace {

using Names = std::vector<std::string>;

constexpr size_t kMovesShown = 3;

Names Skipped(const Summary& summary, std::optional<RowState> reason = {}) {
  Names rows;
  for (const SkippedReading& row : summary.skipped) {
    if (row.reason == reason.value_or(row.reason)) rows.push_back(RowName(row));
  }
  return rows;
}

Names Rejected(const Summary& summary) {
  Names rows;
  for (const SuspectRow& row : summary.rejected) rows.push_back(RowName(row));
  return rows;
}

Names Revised(const Summary& before, const Summary& after) {
  std::unordered_map<std::string_view, uint64_t> revisions;
  for (const NodeSummary& node : before.nodes) revisions[node.name] = node.revision;
  Names names;
  for (const NodeSummary& node : after.nodes) {
    const auto old = revisions.find(node.name);
    if (old != revisions.end() && old->second != node.revision) names.push_back(node.name);
  }
  return names;
}

// What has joined a list of the result, or left it.
Names Events(const Summary& before, const Summary& after) {
  Names events;
  const auto add = [&](std::string_view what, const Names& now, const Names& not_those) {
    const Names names = NotAmong(now, not_those);
    if (!names.empty()) events.push_back(fmt::format("{}: {}", what, QuotedList(names)));
  };
  add("lost", after.missing, before.missing);
  add("back", before.missing, after.missing);
  for (const RowState reason : {RowState::kExpired, RowState::kMissing, RowState::kOff}) {
    add(Name(reason), Skipped(after, reason), Skipped(before, reason));
  }
  // The rows of a lost node are in no list.
  if (NotAmong(after.missing, before.missing).empty()) {
    add("no longer skipped", Skipped(before), Skipped(after));
    add("no longer rejected", Rejected(before), Rejected(after));
  }
  add("rejected", Rejected(after), Rejected(before));
  if (before.undetermined && after.undetermined) {
    add("undetermined", *after.undetermined, *before.undetermined);
    add("determined again", NotAmong(*before.undetermined, NotAmong(before.x.names, after.x.names)),
        *after.undetermined);
  }
  add("at a bound", after.at_bound, before.at_bound);
  add("new unknowns", after.x.names, before.x.names);
  return events;
}

// The unknowns that have moved most, in standard errors where they have them.
std::string Moves(const Summary& before, const Summary& after) {
  if (!before.has_answer() || !after.has_answer() || before.x.names != after.x.names) return "";
  const std::vector<Estimate> from = EstimatesOf(before);
  const std::vector<Estimate> to = EstimatesOf(after);
  const auto shown = [&](const std::vector<Estimate>& all, size_t j) {
    return after.x.values.is_complex() ? FormatValue(all[j].value, to[j].std_error)
                                       : FormatValue(all[j].value.real(), to[j].std_error);
  };
  std::vector<std::pair<double, size_t>> moved;
  for (size_t j = 0; j < to.size(); ++j) {
    if (from[j].state == UnknownState::kUndetermined ||
        to[j].state == UnknownState::kUndetermined || shown(from, j) == shown(to, j)) {
      continue;
    }
    const double unit = to[j].std_error > 0 ? to[j].std_error : 1;
    moved.emplace_back(-std::abs(to[j].value - from[j].value) / unit, j);
  }
  if (moved.empty()) return "no estimate has moved";
  std::ranges::sort(moved);
  Names parts;
  for (size_t k = 0; k < std::min(moved.size(), kMovesShown); ++k) {
    const size_t j = moved[k].second;
    parts.push_back(
        fmt::format("{} {} -> {}", Printable(after.x.names[j]), shown(from, j), shown(to, j)));
  }
  if (moved.size() > kMovesShown) {
    parts.push_back(fmt::format("and {} more", moved.size() - kMovesShown));
  }
  return fmt::to_string(fmt::join(parts, ", "));
}

}  // namespace

std::string ChangeText(const Summary& before, const Summary& after,
                       std::chrono::system_clock::time_point time) {
  const std::time_t seconds = std::chrono::system_clock::to_time_t(time);
  std::tm local{};
  localtime_r(&seconds, &local);
  const std::string clock = fmt::format("{:%H:%M:%S}  ", local);

  std::string text = clock + VerdictOf(after).text;
  if (const Names revised = Revised(before, after); !revised.empty()) {
    text += "; news from " + QuotedList(revised);
  }
  Names lines = Events(before, after);
  if (std::string moves = Moves(before, after); !moves.empty()) lines.push_back(std::move(moves));
  for (const std::string& line : lines) text += '\n' + std::string(clock.size(), ' ') + line;
  return text + '\n';
}

}  // namespace treesolve
