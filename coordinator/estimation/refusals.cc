#include "coordinator/estimation/refusals.h"

#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/base/text.h"
#include "common/rounds/kaczmarz.h"
#include "common/rounds/track.h"
#include "coordinator/estimation/box.h"

namespace treesolve {
namespace {

void CheckInjection(const Tree& tree, const Injection& injection) {
  bool reaches_a_child = injection.nodes.empty() && tree.size() > 1;
  for (const std::string& name : injection.nodes) {
    const std::optional<int> node = FindNode(tree, name);
    if (!node)
      throw BadInput(Flag(&Injection::nodes) + ": the network has no node " + Quoted(name));
    reaches_a_child = reaches_a_child || SubtreeEnd(tree, *node) > *node + 1;
  }
  if (injection.disperse > 0 && !reaches_a_child) {
    Log(LogLevel::kWarning,
        Flag(&Injection::disperse) + " has no effect: no node that adds errors has a child");
  }
}

}  // namespace

void CheckSolve(const Tree& tree, const SolveOptions& options) {
  CheckOptions(options);
  CheckTree(tree);
  CheckInjection(tree, options.injection);
}

void CheckAgainst(const System& system, const Listing& listing, const SolveOptions& options) {
  if (listing.names().empty()) {
    throw BadInput("no node has any equations, so there is nothing to solve");
  }
  CheckBoundsAgainst(options, listing.names());
  if (system.is_complex && !options.bounds.empty()) {
    throw BadInput(Flag(&SolveOptions::bounds) +
                   " needs real unknowns, but this system is complex");
  }
  if (system.is_complex && options.has_common_bound()) {
    throw BadInput(Flag(&SolveOptions::lower) + " and " + Flag(&SolveOptions::upper) +
                   " need real unknowns, but this system is complex");
  }
  const auto unable = system.NodeWithout({KaczmarzRound::kImpaired, KaczmarzRound::kAdjoint});
  if (unable && options.is_impaired()) {
    throw BadInput("node " + Quoted(*unable) + " does not support injected errors or " +
                   Flag(&SolveOptions::wire));
  }
  if (const auto node = system.NodeWithout({TrackRound::kOp}); node && options.suspects > 0) {
    throw BadInput("node " + Quoted(*node) + " does not support " + Flag(&SolveOptions::suspects));
  }
  if (options.robust == Robust::kHuber && !system.EveryRowHasSigma()) {
    throw BadInput(Flag(&SolveOptions::robust) + " huber needs a sigma on every row, but " +
                   system.RowWithoutSigma() + " has none");
  }
}

}  // namespace treesolve
