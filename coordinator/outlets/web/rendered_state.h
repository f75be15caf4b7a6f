#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "coordinator/outlets/board.h"
#include "coordinator/outlets/web/state_json.h"

namespace treesolve {

// One state in the forms that clients ask for. Each is made once, when the first of them asks. Any
// thread may use it.
class RenderedState {
 public:
  explicit RenderedState(std::shared_ptr<const LiveState> state) : state_(std::move(state)) {}

  const LiveState& state() const { return *state_; }
  const std::string& result() const { return Made(result_, ResultJson); }
  const std::string& overview() const { return Made(overview_, OverviewJson); }
  const std::vector<EstimateRow>& rows() const { return Made(rows_, EstimateRows); }

 private:
  template <typename T>
  struct Lazy {
    std::mutex mutex;
    std::optional<T> value;
  };

  template <typename T>
  const T& Made(Lazy<T>& lazy, T (*make)(const LiveState&)) const {
    const std::lock_guard lock(lazy.mutex);
    if (!lazy.value) lazy.value = make(*state_);
    return *lazy.value;
  }

  const std::shared_ptr<const LiveState> state_;
  mutable Lazy<std::string> result_;
  mutable Lazy<std::string> overview_;
  mutable Lazy<std::vector<EstimateRow>> rows_;
};

}  // namespace treesolve
