#pragma once

#include <algorithm>
#include <chrono>
#include <optional>

namespace treesolve {

// Times a burst of changes, for `--settle`. A node tells of one change only, until a solve takes up
// its readings. So a watch learns that a burst is over by solving and then hearing nothing more,
// and it holds that result back meanwhile.
class Burst {
 public:
  using Time = std::chrono::time_point<std::chrono::steady_clock, std::chrono::duration<double>>;

  explicit Burst(double settle_seconds) : settle_(settle_seconds) {}

  // Whether to solve now, given that some node has newer readings.
  bool IsTimeToSolve(Time now) {
    if (!start_) start_ = now;
    if (!heard_) heard_ = now;
    return now >= std::min(*heard_ + kPause * settle_, *start_ + kLongest * settle_);
  }

  void NoteSolve(Time now) {
    heard_.reset();
    solved_ = now;
  }

  // Whether the result of the latest solve is to be given.
  bool IsOver(Time now, bool has_newer_readings) const {
    if (!start_ || solved_ >= *start_ + kLongest * settle_) return true;
    return !has_newer_readings && now >= std::min(solved_ + settle_, *start_ + kLongest * settle_);
  }

  void End() {
    start_.reset();
    heard_.reset();
  }

 private:
  // In units of the time to settle. The pause bounds both the solves that are thrown away, and how
  // late a result is.
  static constexpr double kPause = 0.25;
  static constexpr double kLongest = 10;

  std::chrono::duration<double> settle_;
  std::optional<Time> start_;
  std::optional<Time> heard_;  // Of readings that are newer than the latest solve's.
  Time solved_;                // When that began.
};

}  // namespace treesolve
