#include "common/transport/grpc/pulse.h"

#include <algorithm>
#include <utility>

#include "common/transport/grpc/framing.h"
#include "common/transport/grpc/reactor.h"

namespace treesolve {
namespace {

// Two beats may be lost or late before the patience is over, and none of gRPC's pings is needed.
constexpr double kPeriodInPatience = 0.3;
// NATs and the node's own keepalive expect some traffic, however great the patience.
constexpr double kLongestPeriod = 15;

}  // namespace

Pulse::Pulse(Stream stream, double patience)
    : stream_(std::move(stream)), period_(std::min(kPeriodInPatience * patience, kLongestPeriod)) {}

void Pulse::Watch(SilenceWatch::Terms terms, std::function<void()> on_silence) {
  const std::lock_guard lock(mutex_);
  watch_ = std::make_unique<SilenceWatch>(std::move(terms), std::move(on_silence));
}

void Pulse::Beat(std::function<void()> on_end) {
  const std::lock_guard lock(mutex_);
  if (is_stopped_) return;
  on_end_ = std::move(on_end);
  Read();
  beats_ = std::make_unique<Timer>(period_, [this] {
    Write();
    return period_;
  });
}

void Pulse::Stop() {
  // Destroyed after the lock is released, since each waits for a task that may want it.
  std::unique_ptr<Timer> beats;
  std::unique_ptr<SilenceWatch> watch;
  const std::lock_guard lock(mutex_);
  if (std::exchange(is_stopped_, true)) return;
  beats.swap(beats_);
  watch.swap(watch_);
  on_end_ = nullptr;
  stream_.cancel();
}

void Pulse::Read() {
  stream_.read(received_, Reactor::Tag([self = shared_from_this()](bool ok) { self->OnRead(ok); }));
}

void Pulse::OnRead(bool ok) {
  std::unique_lock lock(mutex_);
  if (is_stopped_) return;
  if (watch_) ok ? watch_->NoteMessage() : watch_->ExpectNoMessages();
  if (ok) return Read();
  can_write_ = false;
  const std::function<void()> on_end = std::exchange(on_end_, nullptr);
  lock.unlock();
  if (on_end) on_end();
}

void Pulse::Write() {
  const std::lock_guard lock(mutex_);
  if (is_stopped_ || !std::exchange(can_write_, false)) return;
  stream_.write(EncodeEmpty(), Reactor::Tag([self = shared_from_this()](bool ok) {
                  const std::lock_guard written(self->mutex_);
                  self->can_write_ = ok;
                }));
}

}  // namespace treesolve
