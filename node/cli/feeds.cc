#include "node/cli/feeds.h"

#include <filesystem>

#include "common/base/error.h"
#include "common/base/text.h"
#include "node/feeds/follower.h"

namespace treesolve {

std::vector<DaemonFlag> FeedFlags::Flags() {
  std::vector<DaemonFlag> flags = mqtt.Flags();
  flags.insert(flags.begin(), PathFlag("follow", "FILE",
                                       "Take each new line of a logger's CSV as readings", follow));
  return flags;
}

void FeedFlags::Check() const {
  mqtt.Check();
  std::error_code absent;
  const auto status = std::filesystem::status(follow, absent);
  if (exists(status) && !is_regular_file(status)) {
    throw BadInput("--follow: " + Printable(follow) + " is not a regular file");
  }
}

struct Feeds::Running {
  std::optional<Follower> follower;
  std::optional<MqttFeed> mqtt;
};

Feeds::Feeds(const FeedFlags& flags, std::optional<double> max_age,
             const std::shared_ptr<EquationStore>& store, const Metrics& metrics)
    : running_(std::make_unique<Running>()) {
  if (!flags.follow.empty()) running_->follower.emplace(flags.follow, store, metrics);
  if (flags.mqtt.broker.url)
    running_->mqtt.emplace(flags.mqtt, max_age.has_value(), store, metrics);
}

Feeds::~Feeds() = default;

}  // namespace treesolve
