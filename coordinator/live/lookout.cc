#include "coordinator/live/lookout.h"

#include <algorithm>
#include <span>

#include "coordinator/recovery/adoption.h"
#include "coordinator/recovery/probe.h"

namespace treesolve {
namespace {

constexpr std::chrono::milliseconds kProbePeriod{500};

}  // namespace

Lookout::Lookout(Dialer& dialer, const Tree& tree, const NameSet& missing, const NameSet& excluded)
    : dialer_(dialer),
      tree_(tree),
      absent_(excluded),
      queue_(missing.begin(), missing.end()),
      next_probe_(Clock::now() + kProbePeriod) {
  absent_.insert(missing.begin(), missing.end());
}

bool Lookout::is_due() const {
  return (!queue_.empty() && Clock::now() >= next_probe_) ||
         std::ranges::any_of(probes_,
                             [](const Probe& probe) { return probe.link->has_answered(); });
}

NameSet Lookout::Step() {
  NameSet back;
  std::erase_if(probes_, [&](const Probe& probe) {
    if (!probe.link->has_answered()) return false;
    if (ProbeSucceeds(*probe.link)) {
      back.insert(probe.node);
    } else {
      queue_.push_back(probe.node);
    }
    return true;
  });
  if (!back.empty() || Clock::now() < next_probe_) return back;

  next_probe_ = Clock::now() + kProbePeriod;
  const auto count = std::min(queue_.size(), kNodesProbedAtOnce - probes_.size());
  for (const std::string& node : std::span(queue_).first(count)) {
    probes_.push_back({node, SendProbe(dialer_, PathTo(node))});
  }
  queue_.erase(queue_.begin(), queue_.begin() + static_cast<ptrdiff_t>(count));
  return back;
}

Tree Lookout::PathTo(const std::string& node) {
  NameSet others = absent_;
  others.erase(node);
  const Tree with_it = Without(tree_, others);
  const std::vector<Tree> paths = PathsTo(tree_, with_it, FindNode(with_it, node).value());
  return paths[tries_[node]++ % paths.size()];
}

}  // namespace treesolve
