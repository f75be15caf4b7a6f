#include "node/service/pulse_table.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "common/base/error.h"
#include "common/daemon/allow_list.h"
#include "common/rounds/opening.h"

namespace treesolve {
namespace {

// Twice as many as there can be solves, since a pulse comes before its solve and may outlast it.
constexpr size_t kMostPulses = 512;

// A silent caller only holds memory, so it gets more patience than a silent child.
Timer::Seconds LimitForCaller(double patience) {
  return Timer::Seconds(std::max(10.0, 4 * patience));
}

double PatienceOf(const PulseCall& call) {
  const auto milliseconds = std::strtol(MetadataOf(call, kPatienceKey).c_str(), nullptr, 10);
  if (milliseconds <= 0) return kDefaultPatience;
  return std::clamp(static_cast<double>(milliseconds) / 1000, kLeastPatience, kMostPatience);
}

}  // namespace

void PulseTable::Start(const std::shared_ptr<PulseCall>& call, std::function<void()> on_silence) {
  const std::lock_guard lock(mutex_);
  if (stopping_) return call->context.TryCancel();
  if (pulses_.size() >= kMostPulses) throw Error(ErrorKind::kLimit, "it has too many pulses");
  const double patience = PatienceOf(*call);
  const auto pulse = std::make_shared<Pulse>(
      Pulse::Stream{
          .read = [call](grpc::ByteBuffer& beat, void* tag) { call->stream.Read(&beat, tag); },
          .write = [call](const auto& beat, void* tag) { call->stream.Write(beat, tag); },
          .cancel = [call] { call->context.TryCancel(); }},
      patience);
  pulses_.emplace(call->solve_id, pulse);
  // A tunnel has a watch of its own.
  if (const std::optional<Address> peer = PeerAddress(call->context)) {
    pulse->Watch({{*peer}, LimitForCaller(patience)}, [call, on_silence = std::move(on_silence)] {
      on_silence();
      call->context.TryCancel();
    });
  }
  pulse->Beat([this, id = call->solve_id, which = pulse.get()] { End(id, which); });
}

bool PulseTable::Has(const std::string& solve_id) const {
  const std::lock_guard lock(mutex_);
  return pulses_.contains(solve_id);
}

void PulseTable::End(const std::string& solve_id, const Pulse* pulse) {
  const std::lock_guard lock(mutex_);
  const auto [first, last] = pulses_.equal_range(solve_id);
  const auto found =
      std::find_if(first, last, [&](const auto& entry) { return entry.second.get() == pulse; });
  if (found != last) pulses_.extract(found).mapped()->Stop();
}

void PulseTable::Stop() {
  const std::lock_guard lock(mutex_);
  stopping_ = true;
  for (const auto& [id, pulse] : std::exchange(pulses_, {})) pulse->Stop();
}

}  // namespace treesolve
