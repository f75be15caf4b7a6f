#include "node/feeds/intake.h"

#include <fmt/core.h>

#include <utility>

#include "common/base/error.h"
#include "common/base/text.h"

namespace treesolve {

Counter RefusalCounter(const Metrics& metrics, const std::string& feed, const std::string& reason) {
  return metrics.AddCounter("treesolve_node_feed_refused_total",
                            "Readings and payloads that a feed could not use",
                            {{"feed", feed}, {"reason", reason}});
}

Intake::Intake(const std::string& feed, std::shared_ptr<EquationStore> store,
               const Metrics& metrics)
    : store_(std::move(store)),
      taken_(metrics.AddCounter("treesolve_node_feed_readings_total", "Readings taken from a feed",
                                {{"feed", feed}})),
      unreadable_(RefusalCounter(metrics, feed, "bad_payload")),
      unknown_(RefusalCounter(metrics, feed, "unknown_id")) {}

size_t Intake::Take(const std::string& origin, std::span<const Reading> readings,
                    UnknownIds unknown_ids) {
  std::vector<RefusedReading> refused;
  try {
    refused = store_->TakeReadings(readings);
  } catch (const Error& error) {
    Refuse(origin, error.what());
    return 0;
  }
  for (const auto& [id, cause] : refused) {
    if (!cause.empty()) {
      Refuse(origin, cause);
    } else if (unknown_ids == UnknownIds::kReport) {
      unknown_.Add();
      unknown_log_.Write(fmt::format("{}: this node has no row {}", origin, Quoted(id)));
    }
  }
  const size_t taken = readings.size() - refused.size();
  taken_.Add(static_cast<double>(taken));
  return taken;
}

void Intake::Refuse(const std::string& origin, const std::string& cause) {
  unreadable_.Add();
  unreadable_log_.Write(fmt::format("{}: {}; it changes nothing", origin, cause));
}

}  // namespace treesolve
