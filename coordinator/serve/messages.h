#pragma once

#include "coordinator/recovery/recover.h"

// Between our types and the messages of coordinator.proto.

namespace treesolve {

namespace v1 {
class SolveRequest;
class SolveResult;
}  // namespace v1

struct Order {
  SolveOptions options;
  LossPolicy policy;
};

// Throws bad input for a word that is not known, or a start that is not finite.
Order OrderOf(const v1::SolveRequest& request, const Tree& tree);

void ToProto(const Summary& summary, v1::SolveResult& result);

}  // namespace treesolve
