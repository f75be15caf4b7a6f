#include "node/store/boot_clock.h"

#include <ctime>
#include <fstream>

namespace treesolve {
namespace {

double SecondsSinceBoot() {
  timespec now{};
  clock_gettime(CLOCK_BOOTTIME, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

}  // namespace

BootClock BootClock::OfMachine() {
  BootClock clock{.boot_id = "", .seconds = SecondsSinceBoot};
  std::ifstream("/proc/sys/kernel/random/boot_id") >> clock.boot_id;
  return clock;
}

}  // namespace treesolve
