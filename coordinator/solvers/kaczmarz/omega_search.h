#pragma once

#include "common/rounds/projection.h"
#include "coordinator/session/session.h"

namespace treesolve {

// Converges on every network, and is near the best on most slow ones.
inline constexpr double kSafeOmega = 1.9;

// A good ω for the paper's method, found in some tens of rounds.
double FindOmega(Session& session, Projection update);

}  // namespace treesolve
