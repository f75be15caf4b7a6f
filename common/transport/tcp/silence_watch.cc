#include "common/transport/tcp/silence_watch.h"

#include <algorithm>
#include <utility>

#include "common/transport/tcp/traffic.h"

namespace treesolve {
namespace {

// A peer with a slow uplink fills its queue with what it sends to others, and what it sends to us
// waits there for seconds. Such a link shows in its round trip, with which the limit grows.
double Stretch(Timer::Seconds round_trip) {
  constexpr Timer::Seconds kRoundTripOfFastLink{0.1};
  constexpr double kMostStretch = 10;
  return std::clamp(round_trip / kRoundTripOfFastLink, 1.0, kMostStretch);
}

}  // namespace

SilenceWatch::SilenceWatch(Terms terms, std::function<void()> on_silence)
    : terms_(std::move(terms)),
      on_silence_(std::move(on_silence)),
      timer_(terms_.limit / 2, [this] { return Check(); }) {}

std::optional<Timer::Seconds> SilenceWatch::Check() {
  const Time now = Clock::now();
  const Timer::Seconds step = terms_.limit / 10;
  // While this process stood still, it sent no pings, and the peer may have waited for it to read.
  if (now - due_ > step) heard_ = std::min<Time>(now, heard_ + (now - due_));
  if (const Time message = message_.load(); message > heard_) {
    heard_ = message;
    is_connected_ = true;
  }

  if (now - heard_ < terms_.limit / 2) {
    segments_.reset();
    due_ = heard_ + terms_.limit / 2;
    return due_ - now;
  }
  AskKernel(now);
  const Time end =
      heard_ + (is_connected_ ? terms_.limit * stretch_ : terms_.limit + terms_.time_to_connect);
  if (now >= end) {
    on_silence_();
    return std::nullopt;
  }
  due_ = std::min<Time>(end, now + step);
  return due_ - now;
}

void SilenceWatch::AskKernel(Time now) {
  const std::optional<Traffic> traffic = TrafficFrom(terms_.peers);
  if (needs_traffic_ && (!traffic || traffic->segments == 0)) heard_ = now;
  if (!traffic) return;
  stretch_ = Stretch(traffic->round_trip);
  // The kernel of a frozen peer goes on accepting connections, so only the first is a sign of life.
  if (!std::exchange(is_connected_, true) || traffic->segments > 0) {
    heard_ = std::max<Time>(heard_, now - traffic->quiet);
  }
  // Behind a lost packet, bytes arrive that cannot be read yet.
  if (segments_ && traffic->segments > *segments_) heard_ = now;
  segments_ = traffic->segments;
}

}  // namespace treesolve
