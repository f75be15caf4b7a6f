#pragma once

#include <string>

#include "common/model/row_changes.h"
#include "coordinator/analysis/analyze.h"
#include "coordinator/model/summary.h"
#include "coordinator/recovery/health.h"
#include "coordinator/topology/network_file.h"

// What `--json` prints: one object on one line, in ASCII. Numbers read back with the same bits, and
// a figure that is unknown or not finite is null.

namespace treesolve {

std::string SummaryJson(const Summary& summary);
std::string AnalysisJson(const Analysis& analysis, const AnalysisOptions& options);
std::string NetworkJson(const NetworkFile& network);
std::string HealthJson(const Tree& tree, const HealthReport& report);
std::string ReceiptJson(const Receipt& receipt);

}  // namespace treesolve
