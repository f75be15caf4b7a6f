#include "coordinator/serve/coordinator_metrics.h"

namespace treesolve {

CoordinatorMetrics::CoordinatorMetrics(const Metrics& metrics)
    : active_calls(metrics.AddGauge("treesolve_active_calls", "Solves and watches in progress")),
      failures(metrics.AddCounter("treesolve_failures_total", "Calls that ended in an error")),
      metrics_(metrics),
      rounds_(metrics.AddCounter("treesolve_rounds_total", "Rounds behind the results")),
      bytes_(metrics.AddCounter("treesolve_bytes_total", "Bytes on all edges, for the results")),
      seconds_(metrics.AddCounter("treesolve_solve_seconds_total", "Time that the results took")),
      missing_(metrics.AddGauge("treesolve_missing_nodes", "Nodes that the latest result lacks")) {
  // A series that first appears at 1 shows no increase.
  using enum Status;
  for (const Status status : {kConverged, kPartial, kStopped, kDiverged}) Results(status);
}

void CoordinatorMetrics::Record(const Summary& summary) const {
  Results(summary.status).Add();
  rounds_.Add(static_cast<double>(summary.rounds));
  bytes_.Add(static_cast<double>(summary.bytes));
  seconds_.Add(summary.seconds);
  missing_.Set(static_cast<double>(summary.missing.size()));
}

Counter CoordinatorMetrics::Results(Status status) const {
  return metrics_.AddCounter("treesolve_results_total", "Results given",
                             {{"status", Name(status)}});
}

}  // namespace treesolve
