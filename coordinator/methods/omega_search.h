#pragma once

#include "coordinator/methods/network.h"

namespace treesolve {

// Converges on every network, and is near the best on most slow ones.
inline constexpr double kSafeOmega = 1.9;

// A good ω for the paper's method, found in some tens of rounds.
double FindOmega(Network& network, Update update);

}  // namespace treesolve
