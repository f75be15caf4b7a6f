#include "coordinator/solvers/kaczmarz/omega_search.h"

#include <cmath>

#include "coordinator/solvers/kaczmarz/round_map.h"

namespace treesolve {

// Below the best ω, the leading eigenvalue of a round is real and positive, and falls as ω grows.
// Above it, that eigenvalue is complex or negative. A few steps of Arnoldi's method tell which,
// long before they give the radius, so this brackets the change and bisects.
double FindOmega(Session& session, Projection update) {
  constexpr int kArnoldiSteps = 10;
  constexpr int kMostTrials = 14;
  constexpr double kRealAngle = 0.05;  // In radians: a Ritz value is no more accurate.
  constexpr double kBracket = 0.06;    // Relative. A narrower one saves fewer rounds than it costs.
  constexpr double kFastEnough = 0.1;  // A digit a round.
  RoundMap map(session, update, NullSpace());
  double too_low = 0;
  double too_high = HUGE_VAL;
  double best = 1;
  double least_radius = 1;
  double omega = kSafeOmega;
  for (int trial = 0; trial < kMostTrials; ++trial) {
    const Complex leading = map.LeadingRitzValue(omega, kArnoldiSteps);
    if (std::abs(leading) < least_radius) {
      least_radius = std::abs(leading);
      best = omega;
    }
    (std::abs(std::arg(leading)) < kRealAngle && std::abs(leading) < 1 ? too_low : too_high) =
        omega;
    if (too_high - too_low < kBracket * omega || least_radius < kFastEnough) break;
    omega = std::isinf(too_high) ? omega * (trial == 0 ? 1.1 : 1.6) : (too_low + too_high) / 2;
  }
  return best;
}

}  // namespace treesolve
