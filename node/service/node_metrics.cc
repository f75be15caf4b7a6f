#include "node/service/node_metrics.h"

#include <map>

namespace treesolve {
namespace {

constexpr size_t kMostChildren = 256;

const std::map<ErrorKind, std::string>& KindNames() {
  static const std::map<ErrorKind, std::string> names = {{ErrorKind::kBadInput, "bad_input"},
                                                         {ErrorKind::kFailure, "failure"},
                                                         {ErrorKind::kLost, "lost"},
                                                         {ErrorKind::kLimit, "limit"},
                                                         {ErrorKind::kInterrupted, "interrupted"}};
  return names;
}

Counter ParentBytes(const Metrics& metrics, const std::string& direction) {
  return metrics.AddCounter("treesolve_node_parent_bytes_total",
                            "Bytes of messages on the edge above this node",
                            {{"direction", direction}});
}

}  // namespace

NodeMetrics::NodeMetrics(const Metrics& metrics)
    : solves(metrics.AddCounter("treesolve_node_solves_total", "Solves begun")),
      active_solves(metrics.AddGauge("treesolve_node_active_solves", "Solves in progress")),
      refused_calls(metrics.AddCounter("treesolve_node_refused_calls_total",
                                       "Calls refused before they reached a solve")),
      updates(metrics.AddCounter("treesolve_node_updates_total", "Updates accepted")),
      rounds(metrics.AddCounter("treesolve_node_rounds_total", "Rounds answered")),
      compute_seconds(metrics.AddCounter("treesolve_node_compute_seconds_total",
                                         "Time in rounds, without the waits for children")),
      bytes_from_parent(ParentBytes(metrics, "down")),
      bytes_to_parent(ParentBytes(metrics, "up")),
      metrics_(metrics) {
  // A series that first appears at 1 shows no increase.
  for (const auto& entry : KindNames()) Failures(entry.first);
}

Counter NodeMetrics::Failures(ErrorKind kind) const {
  return metrics_.AddCounter("treesolve_node_failures_total", "Solves that ended in an error",
                             {{"kind", KindNames().at(kind)}});
}

Counter NodeMetrics::ChildBytes(const std::string& child) {
  const std::lock_guard lock(mutex_);
  if (children_.size() < kMostChildren) children_.insert(child);
  return metrics_.AddCounter("treesolve_node_child_bytes_total",
                             "Bytes of messages on the edge to a child, both ways",
                             {{"child", children_.contains(child) ? child : ""}});
}

}  // namespace treesolve
