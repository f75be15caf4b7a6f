#include "coordinator/outlets/mqtt/mqtt_outlet.h"

#include <utility>

#include "coordinator/outlets/mqtt/publisher.h"

namespace treesolve {

MqttOutlet::MqttOutlet(const MqttFlags& flags, std::string prefix, const Board& board,
                       const Metrics& metrics)
    : prefix_(std::move(prefix)),
      connected_(metrics.AddGauge("treesolve_mqtt_connected", "1 while logged in to the broker")),
      estimates_(prefix_),
      client_(flags, OfflineStatus(prefix_), connected_,
              [this, &board](MqttConnection& connection, const std::stop_token& stop) {
                connected_.Set(1);
                Publisher(board, prefix_, estimates_, connection).Run(stop);
              }) {}

}  // namespace treesolve
