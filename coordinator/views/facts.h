#pragma once

#include <string>
#include <vector>

#include "coordinator/analysis/analyze.h"
#include "coordinator/model/summary.h"

// The overview of a result in words, which the terminal and the report both show.

namespace treesolve {

struct Fact {
  std::string label;  // Empty where the text continues the fact before.
  std::string text;
};

// How the solve went. What it found in the readings is in findings.h.
std::vector<Fact> SummaryFacts(const Summary& summary);
std::vector<Fact> AnalysisFacts(const Analysis& analysis, const AnalysisOptions& options);

// In two columns, for a terminal.
std::string FactTable(const std::vector<Fact>& facts);

}  // namespace treesolve
