#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "coordinator/outlets/board.h"
#include "coordinator/outlets/web/estimate_history.h"

// A live state as JSON, each on one line. The first two are for any program. The rest is for the
// page, and holds words and figures as people read them.

namespace treesolve {

// What `solve --json` prints, with the added key `stale` where there is trouble. Needs a result.
std::string ResultJson(const LiveState& state);
// Why there is no current result: `error`, and the `nodes` at fault.
std::string TroubleJson(const LiveState& state);

// The page's times are seconds on the server's steady clock, so that no wall clock matters.
double PageTime(std::chrono::steady_clock::time_point time);

// All but the estimates.
std::string OverviewJson(const LiveState& state);

struct EstimateRow {
  std::string name;
  std::string value;  // Empty where it is undetermined.
  std::string error;  // Empty where none is known.
  std::string state;  // An UnknownState, or "unsettled".
  double std_error = 0;
};

std::vector<EstimateRow> EstimateRows(const LiveState& state);

struct EstimateQuery {
  std::string text;   // A part of the name.
  std::string state;  // Empty for any.
  size_t page = 0;    // Past the end means the last.
};

// One page of the rows that match, each with its history.
std::string EstimatesJson(const LiveState& state, const std::vector<EstimateRow>& rows,
                          const EstimateQuery& query, const EstimateHistory& history);

}  // namespace treesolve
