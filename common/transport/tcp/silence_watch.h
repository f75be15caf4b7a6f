#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "common/base/address.h"
#include "common/base/timer.h"

namespace treesolve {

// Tells when no byte has come from a peer for too long. While its owner reports whole messages it
// costs nothing. When those pause, it asks the kernel whether a long one is on its way.
class SilenceWatch {
 public:
  struct Terms {
    std::vector<Address> peers;
    Timer::Seconds limit;  // On a fast link.
    // More, for as long as there is no connection, where several addresses are tried in turn.
    Timer::Seconds time_to_connect{};
  };

  // `on_silence` runs once at most, as a Timer's task.
  SilenceWatch(Terms terms, std::function<void()> on_silence);

  // Any thread may call these two.
  void NoteMessage() { message_ = Clock::now(); }
  // The peer will send no messages, so nothing is concluded unless the kernel shows its bytes.
  void ExpectNoMessages() { needs_traffic_ = true; }

 private:
  using Clock = std::chrono::steady_clock;
  using Time = std::chrono::time_point<Clock, Timer::Seconds>;

  std::optional<Timer::Seconds> Check();
  void AskKernel(Time now);

  const Terms terms_;
  const std::function<void()> on_silence_;
  std::atomic<Clock::time_point> message_{};
  std::atomic<bool> needs_traffic_ = false;

  Time heard_ = Clock::now();
  Time due_ = heard_ + terms_.limit / 2;  // Of the next check.
  bool is_connected_ = false;
  std::optional<uint64_t> segments_;  // At the last check, if that asked the kernel.
  double stretch_ = 1;
  Timer timer_;
};

}  // namespace treesolve
