#include "coordinator/cli/mqtt_arguments.h"

namespace treesolve {

std::vector<Argument> MqttArguments::Arguments() { return {}; }

bool MqttArguments::Check() const { return false; }

std::unique_ptr<Outlet> MqttArguments::Start(const Board&, const Metrics&) const { return {}; }

}  // namespace treesolve
