#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/daemon/flags.h"
#include "common/daemon/metrics.h"
#include "node/feeds/mqtt/mqtt_feed.h"
#include "node/store/equation_store.h"

namespace treesolve {

// Where a daemon's readings come from, besides its files and pushes.
struct FeedFlags {
  std::string follow;
  MqttFeedFlags mqtt;

  std::vector<DaemonFlag> Flags();
  // Throws bad input for flags that do not go together.
  void Check() const;
};

// Runs the feeds that the flags ask for, for as long as it lives.
class Feeds {
 public:
  // `max_age` is the store's, in seconds, if its readings expire.
  Feeds(const FeedFlags& flags, std::optional<double> max_age,
        const std::shared_ptr<EquationStore>& store, const Metrics& metrics);
  ~Feeds();

 private:
  struct Running;
  std::unique_ptr<Running> running_;
};

}  // namespace treesolve
