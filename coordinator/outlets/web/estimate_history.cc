#include "coordinator/outlets/web/estimate_history.h"

#include <cmath>

#include "common/base/pause.h"
#include "coordinator/views/estimates.h"

namespace treesolve {
namespace {

constexpr std::chrono::seconds kSamplePeriod{1};
constexpr size_t kMostSamples = 120;
constexpr size_t kMostValues = 2'000'000;  // 16 MB

std::vector<double> ValuesOf(const LiveState& state) {
  if (!state.has_current_answer()) return {};
  const bool is_complex = state.summary->x.values.is_complex();
  std::vector<double> values;
  values.reserve(state.summary->x.names.size());
  for (const Estimate& estimate : EstimatesOf(*state.summary)) {
    const double value = is_complex ? std::abs(estimate.value) : estimate.value.real();
    values.push_back(estimate.state == UnknownState::kUndetermined ? NAN : value);
  }
  return values;
}

double ValueAt(const std::vector<double>& values, size_t position) {
  return position < values.size() ? values[position] : NAN;
}

size_t Find(const std::unordered_map<std::string, size_t>& positions, const std::string& name) {
  const auto found = positions.find(name);
  return found == positions.end() ? SIZE_MAX : found->second;
}

}  // namespace

EstimateHistory::EstimateHistory(const Board& board)
    : thread_([this, &board](const std::stop_token& stop) { Follow(board, stop); }) {}

Trends EstimateHistory::UpTo(const LiveState& state, const std::vector<size_t>& positions) const {
  const std::vector<double> latest = ValuesOf(state);
  const std::lock_guard lock(mutex_);
  Trends trends{{}, samples_.empty() ? state.made : samples_.front().made};
  for (const size_t position : positions) {
    const size_t kept = Find(positions_, state.summary->x.names[position]);
    std::vector<double>& values = trends.values.emplace_back();
    for (const Sample& sample : samples_) {
      if (sample.sequence < state.sequence) values.push_back(ValueAt(sample.values, kept));
    }
    values.push_back(ValueAt(latest, position));
  }
  return trends;
}

void EstimateHistory::Follow(const Board& board, const std::stop_token& stop) {
  board.Follow(stop, [&](const LiveState& state) {
    if (!state.summary) return;
    Record(state);
    Pause(kSamplePeriod, stop);
  });
}

void EstimateHistory::Record(const LiveState& state) {
  Sample sample{state.sequence, state.made, ValuesOf(state)};
  const std::lock_guard lock(mutex_);
  // An outage is one gap however long it lasts, so that it does not push out what led up to it.
  if (sample.values.empty() && (samples_.empty() || samples_.back().values.empty())) return;
  const std::vector<std::string>& names = state.summary->x.names;
  while (!samples_.empty() &&
         (samples_.size() >= kMostSamples || (samples_.size() + 1) * names.size() > kMostValues)) {
    samples_.pop_front();
  }
  if (names != names_) Rearrange(names);
  samples_.push_back(std::move(sample));
}

void EstimateHistory::Rearrange(const std::vector<std::string>& names) {
  std::vector<size_t> sources;
  sources.reserve(names.size());
  for (const std::string& name : names) sources.push_back(Find(positions_, name));
  for (Sample& sample : samples_) {
    if (sample.values.empty()) continue;
    std::vector<double> values(names.size());
    for (size_t i = 0; i < values.size(); ++i) values[i] = ValueAt(sample.values, sources[i]);
    sample.values = std::move(values);
  }
  names_ = names;
  positions_.clear();
  for (size_t i = 0; i < names.size(); ++i) positions_[names[i]] = i;
}

}  // namespace treesolve
