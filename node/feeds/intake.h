#pragma once

#include <memory>
#include <span>
#include <string>

#include "common/base/bounded_log.h"
#include "common/daemon/metrics.h"
#include "node/store/equation_store.h"

namespace treesolve {

// Counts what a feed could not use, for one reason.
Counter RefusalCounter(const Metrics& metrics, const std::string& feed, const std::string& reason);

// Where one feed hands its readings to the store. What cannot be used is counted, is logged at a
// bounded rate, and stops nothing. Any thread may use it.
class Intake {
 public:
  enum class UnknownIds { kReport, kPassOver };

  // `feed` labels its metrics, as in "mqtt".
  Intake(const std::string& feed, std::shared_ptr<EquationStore> store, const Metrics& metrics);

  // As one update. `origin` says where they came from, as in "topic 'plant/north'". Returns how
  // many it took.
  size_t Take(const std::string& origin, std::span<const Reading> readings,
              UnknownIds unknown_ids = UnknownIds::kReport);
  // For a payload, a line or a cell that could not be read.
  void Refuse(const std::string& origin, const std::string& cause);

 private:
  const std::shared_ptr<EquationStore> store_;
  const Counter taken_;
  const Counter unreadable_;
  const Counter unknown_;
  BoundedLog unreadable_log_{LogLevel::kWarning};
  BoundedLog unknown_log_{LogLevel::kWarning};
};

}  // namespace treesolve
