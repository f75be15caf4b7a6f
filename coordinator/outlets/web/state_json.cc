#include "coordinator/outlets/web/state_json.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "common/base/text.h"
#include "coordinator/views/estimates.h"
#include "coordinator/views/figures.h"
#include "coordinator/views/findings.h"
#include "coordinator/views/json.h"

namespace treesolve {
namespace {

using Json = nlohmann::json;

constexpr size_t kRowsPerPage = 50;
constexpr size_t kMostListed = 100;  // Of suspects, skipped rows and warnings.
constexpr double kLevels = 100;      // The height of a sparkline.
constexpr double kRounding = 1e-9;   // A relative change below this is drawn as none.

std::string Text(const Json& json) {
  return json.dump(-1, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace);
}

Json Abridged(const auto& items, const auto& describe) {
  Json first = Json::array();
  for (size_t i = 0; i < std::min(items.size(), kMostListed); ++i) {
    first.push_back(describe(items[i]));
  }
  return {{"count", items.size()}, {"first", first}};
}

Json NodesOf(const LiveState& state) {
  std::map<std::string_view, const char*> states;
  if (state.is_current()) {
    for (const NodeSummary& node : state.summary->nodes) states[node.name] = "up";
    for (const StandingSuspect& suspect : state.suspects) states[suspect.row.node] = "suspect";
    for (const std::string& name : state.summary->missing) states[name] = "lost";
  }
  for (const std::string& name : state.nodes_at_fault) states[name] = "fault";
  Json nodes = Json::array();
  for (const TreeNode& node : *state.tree) {
    nodes.push_back({{"name", node.name},
                     {"parent", node.parent},
                     {"address", node.address},
                     {"state", states.try_emplace(node.name, "unknown").first->second}});
  }
  return nodes;
}

Json SuspectsOf(const LiveState& state) {
  const bool is_tied = std::ranges::count(state.suspects, false, &StandingSuspect::is_rejected) > 1;
  const char* const kind = is_tied ? "tied" : "suspect";
  return Abridged(state.suspects, [&](const StandingSuspect& suspect) -> Json {
    return {{"node", suspect.row.node},
            {"id", suspect.row.id},
            {"score", FormatRough(suspect.row.score)},
            {"residual", FormatRough(suspect.row.residual)},
            {"kind", suspect.is_rejected ? "rejected" : kind},
            {"since", PageTime(suspect.since)}};
  });
}

Json ResultOverview(const LiveState& state) {
  const Summary& summary = *state.summary;
  const Verdict verdict = VerdictOf(summary);
  Json findings = Json::array();
  for (const Fact& fact : Findings(summary)) {
    findings.push_back({{"label", fact.label}, {"text", fact.text}});
  }
  const auto skipped = [](const SkippedReading& row) -> Json {
    return {{"node", row.node}, {"id", row.id}, {"reason", Name(row.reason)}};
  };
  const bool is_tested = summary.has_answer() && IsTested(summary);
  return {
      {"verdict", verdict.text},
      {"tone", Name(verdict.tone)},
      {"settled", summary.has_answer()},
      {"made", PageTime(state.made)},
      {"time", summary.time},
      {"unknowns", summary.x.names.size()},
      {"test", is_tested ? fmt::format("{} / {}", FormatRough(*summary.chi_square),
                                       *summary.degrees_of_freedom)
                         : ""},
      {"duration", FormatSeconds(summary.seconds)},
      {"findings", findings},
      {"suspects", SuspectsOf(state)},
      {"skipped", Abridged(summary.skipped, skipped)},
      {"warnings", Abridged(summary.warnings, [](const std::string& text) { return text; })},
  };
}

// The scale spans at least two standard errors, so that noise does not look like an event.
void AddTrend(const std::vector<double>& values, double std_error, Json& row) {
  double low = NAN;
  double high = NAN;
  for (const double value : values) {
    low = std::fmin(low, value);
    high = std::fmax(high, value);
  }
  const double middle = low / 2 + high / 2;
  const double reach =
      std::fmax(std::fmax(high / 2 - low / 2, std_error), kRounding * std::abs(middle));
  Json& levels = row["history"] = Json::array();
  for (const double value : values) {
    const double offset = reach > 0 ? (value - middle) / reach : 0;
    levels.push_back(std::isfinite(value) ? Json(std::lround(kLevels * (1 + offset) / 2)) : Json());
  }
  if (std::isnan(low)) return;
  row["range"] = FormatValue(low, std_error) + " to " + FormatValue(high, std_error);
}

}  // namespace

std::string ResultJson(const LiveState& state) {
  std::string json = SummaryJson(*state.summary);
  if (!state.trouble.empty()) json.insert(1, "\"stale\":" + Text(state.trouble) + ',');
  return json;
}

std::string TroubleJson(const LiveState& state) {
  const std::string reason =
      state.trouble.empty() ? "the first solve has not finished yet" : state.trouble;
  return Text({{"error", reason}, {"nodes", state.nodes_at_fault}}) + '\n';
}

double PageTime(std::chrono::steady_clock::time_point time) {
  return std::chrono::duration<double>(time.time_since_epoch()).count();
}

std::string OverviewJson(const LiveState& state) {
  return Text({{"trouble", state.trouble},
               {"nodes", NodesOf(state)},
               {"result", state.summary ? ResultOverview(state) : Json()}});
}

std::vector<EstimateRow> EstimateRows(const LiveState& state) {
  if (!state.summary) return {};
  const std::vector<Estimate> estimates = EstimatesOf(*state.summary);
  const auto cells = UnknownRows(*state.summary, estimates.size());
  const bool has_errors = cells.front().size() > 3;
  const bool has_answer = state.summary->has_answer();
  std::vector<EstimateRow> rows(estimates.size());
  for (size_t i = 0; i < rows.size(); ++i) {
    EstimateRow& row = rows[i];
    row.name = state.summary->x.names[i];
    row.state = Name(estimates[i].state);
    row.std_error = estimates[i].std_error;
    if (estimates[i].state == UnknownState::kUndetermined) continue;
    row.value = cells[i + 1][1];
    if (!has_answer) {
      row.state = "unsettled";
    } else if (has_errors && !std::isnan(row.std_error)) {
      row.error = cells[i + 1][2];
    }
  }
  return rows;
}

std::string EstimatesJson(const LiveState& state, const std::vector<EstimateRow>& rows,
                          const EstimateQuery& query, const EstimateHistory& history) {
  const std::string text = AsciiLowercase(TrimSpaces(query.text));
  std::vector<size_t> matches;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (!query.state.empty() && rows[i].state != query.state) continue;
    if (text.empty() || AsciiLowercase(rows[i].name).find(text) != std::string::npos) {
      matches.push_back(i);
    }
  }
  const size_t page =
      matches.empty() ? 0 : std::min(query.page, (matches.size() - 1) / kRowsPerPage);
  const size_t first = page * kRowsPerPage;
  const std::vector<size_t> shown(matches.data() + first,
                                  matches.data() + std::min(first + kRowsPerPage, matches.size()));
  const Trends trends = history.UpTo(state, shown);
  Json listed = Json::array();
  for (size_t i = 0; i < shown.size(); ++i) {
    const EstimateRow& row = rows[shown[i]];
    listed.push_back(
        {{"name", row.name}, {"value", row.value}, {"error", row.error}, {"state", row.state}});
    AddTrend(trends.values[i], row.std_error, listed.back());
  }
  return Text({{"matches", matches.size()},
               {"page", page},
               {"first", first},
               {"rows", listed},
               {"start", PageTime(trends.start)}});
}

}  // namespace treesolve
