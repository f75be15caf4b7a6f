#pragma once

#include "coordinator/model/summary.h"

// Between our types and the messages of coordinator.proto, whose fields are found by their names.

namespace treesolve {

namespace v1 {
class SolveRequest;
class SolveResult;
}  // namespace v1

// Throws bad input for a word that is not known, or a start that is not finite.
SolveOptions FromProto(const v1::SolveRequest& request, SolveOptions options = {});

void ToProto(const Summary& summary, v1::SolveResult& result);

}  // namespace treesolve
