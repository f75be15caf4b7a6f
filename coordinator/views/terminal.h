#pragma once

#include <chrono>
#include <string>

#include "common/model/row_changes.h"
#include "coordinator/analysis/analyze.h"
#include "coordinator/model/summary.h"
#include "coordinator/recovery/health.h"
#include "coordinator/topology/network_file.h"

// What the commands print for a person. Long lists are abridged, and warnings are left to the log.

namespace treesolve {

// What the answer means, how well it fits each node, and x.
std::string SummaryText(const Summary& summary);
// For a watch: the local time, the verdict, and a few lines on what has changed.
std::string ChangeText(const Summary& before, const Summary& after,
                       std::chrono::system_clock::time_point time);
// The best ω, the radius against ω, and each node's weight.
std::string AnalysisText(const Analysis& analysis, const AnalysisOptions& options);
std::string NetworkText(const NetworkFile& network);
std::string HealthText(const Tree& tree, const HealthReport& report);
std::string ReceiptText(const Receipt& receipt);
std::string NewUnknownsWarning(const Receipt& receipt);

}  // namespace treesolve
