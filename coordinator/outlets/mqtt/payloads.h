#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "coordinator/model/summary.h"

// The JSON on the topics of single unknowns.

namespace treesolve {

// In the order of x. Where x is not an answer, `value` is null and `state` says why.
std::vector<std::string> EstimatePayloads(const Summary& summary, bool is_stale);

// An earlier payload with its state set to stale. What cannot be read of it becomes null.
std::string AsStale(std::string_view payload);

// The names in an earlier result's JSON, if it is one.
std::vector<std::string> UnknownsIn(std::string_view result);

}  // namespace treesolve
