#include "coordinator/cli/mqtt_arguments.h"

#include <cstdlib>

#include "common/base/error.h"
#include "common/mqtt/topics.h"
#include "coordinator/outlets/mqtt/mqtt_outlet.h"

namespace treesolve {

std::vector<Argument> MqttArguments::Arguments() {
  std::vector<Argument> arguments;
  for (const DaemonFlag& flag : broker_.Flags("Publish results to mqtt://HOST:PORT or mqtts://")) {
    if (flag.name == kMqttPasswordFlag) continue;
    arguments.push_back({"--" + flag.name, flag.value_name, flag.help, flag.set});
  }
  arguments.insert(arguments.begin() + 1,
                   {"--mqtt-prefix", "P", "What its topics start with; by default, treesolve",
                    [this](const std::string& text) { prefix_ = ParseTopicPrefix(text); }});
  return arguments;
}

void MqttArguments::Check() const {
  if (!broker_.url && !prefix_.empty()) throw BadInput("--mqtt-prefix requires --mqtt");
  broker_.Check();
}

std::unique_ptr<Outlet> MqttArguments::Start(const Board& board, const Metrics& metrics) const {
  MqttFlags broker = broker_;
  if (const char* const password = std::getenv("TREESOLVE_MQTT_PASSWORD")) {
    broker.password = password;
    broker.Check();
  }
  return std::make_unique<MqttOutlet>(broker, prefix_.empty() ? "treesolve" : prefix_, board,
                                      metrics);
}

}  // namespace treesolve
