#pragma once

#include "common/daemon/metrics.h"
#include "coordinator/outlets/board.h"

namespace treesolve {

// The series that count results and their cost. Any thread may use them.
class ResultCounters {
 public:
  explicit ResultCounters(Metrics metrics);

  void Record(const Summary& summary) const;

 private:
  Counter Results(Status status) const;

  Metrics metrics_;
  Counter rounds_;
  Counter bytes_;
  Counter seconds_;
  Gauge missing_;
};

// Has each scrape say what the board's latest result found. The board must outlive the exposer.
void ExportFindings(const Board& board, const Metrics& metrics);
// The same for the estimates, which make some series for each unknown.
void ExportEstimates(const Board& board, const Metrics& metrics);

}  // namespace treesolve
