#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "coordinator/methods/solve.h"
#include "coordinator/recovery/known_unknowns.h"

namespace treesolve {

// The attempts that make up one solve, and what each leaves to the next: the iterate where that is
// sound, the unknowns, and the count of rounds, bytes and seconds.
class Attempts {
 public:
  Attempts(Dialer& dialer, const SolveOptions& options, const SolveHooks& hooks);

  // Begins an attempt. Whatever an earlier one had open is closed.
  const System& Open(const Tree& tree);

  // Whether the open attempt will go on from the iterate of the one before.
  bool resumes() const { return resumes_; }

  // Runs the open attempt, and closes it. A lost node is thrown once the result is kept.
  void Run(bool is_whole);

  // That of the latest attempt that ran, with the costs of all.
  std::optional<Summary> TakeResult();

  int64_t rounds() const { return rounds_; }

 private:
  const Summary* earlier() const { return resumes_ ? &*result_ : nullptr; }
  Attempt SolveWhatRemains(Network& network);
  double Seconds() const;
  void Keep(Summary summary);

  Dialer& dialer_;
  const SolveOptions& options_;
  const SolveHooks& hooks_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();

  std::unique_ptr<Network> network_;
  bool resumes_ = false;
  KnownUnknowns unknowns_;

  std::optional<Summary> result_;
  std::vector<uint64_t> fingerprints_;  // Of the nodes behind that result.
  int64_t rounds_ = 0;
  int64_t rounds_since_x0_ = 0;
  uint64_t bytes_ = 0;
};

}  // namespace treesolve
