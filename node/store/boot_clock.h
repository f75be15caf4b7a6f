#pragma once

#include <functional>
#include <string>

namespace treesolve {

// What the ages of readings are measured by. Nobody can set it, and it runs on through a suspend.
// Its times mean something only within one boot of the machine.
struct BootClock {
  static BootClock OfMachine();

  std::string boot_id;  // Empty if it is not known.
  std::function<double()> seconds;
};

}  // namespace treesolve
