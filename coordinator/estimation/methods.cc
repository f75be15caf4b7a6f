#include "coordinator/estimation/methods.h"

#include <algorithm>

#include "common/base/text.h"
#include "common/rounds/complete.h"
#include "common/rounds/covariance.h"
#include "common/rounds/factor.h"
#include "common/rounds/kaczmarz.h"
#include "common/rounds/normal.h"
#include "common/rounds/refine.h"
#include "coordinator/estimation/direct.h"
#include "coordinator/solvers/cg/cgls.h"
#include "coordinator/solvers/cg/kaczmarz_cg.h"
#include "coordinator/solvers/kaczmarz/kaczmarz.h"

namespace treesolve {
namespace {

struct MethodEntry {
  Method method;
  std::vector<Op> rounds;  // That every node must offer.
  std::unique_ptr<Solver> (*make)(const Problem&);
};

template <typename T>
std::unique_ptr<Solver> Make(const Problem& problem) {
  return std::make_unique<T>(problem);
}

const MethodEntry& EntryOf(Method method) {
  static const MethodEntry methods[] = {
      {Method::kKaczmarz, {MeasureRound::kOp, KaczmarzRound::kOp}, Make<KaczmarzSolver>},
      {Method::kKaczmarzCg, {MeasureRound::kOp, KaczmarzRound::kSymmetric}, Make<KaczmarzCgSolver>},
      {Method::kCgls, {MeasureRound::kOp, NormalRound::kOp, GradientRound::kOp}, Make<CglsSolver>},
      {Method::kQr,
       {MeasureRound::kOp, KaczmarzRound::kSymmetric, FactorRound::kOp, RefineRound::kOp,
        CompleteRound::kOp, CovarianceRound::kOp},
       Make<DirectSolver>},
  };
  return *std::ranges::find(methods, method, &MethodEntry::method);
}

}  // namespace

std::optional<std::string> NodeWithout(const Problem& problem, Method method) {
  return problem.session.system().NodeWithout(EntryOf(method).rounds);
}

std::unique_ptr<Solver> MakeSolver(const Problem& problem, Method method,
                                   const std::string& reason) {
  if (const auto node = NodeWithout(problem, method)) {
    throw BadInput("node " + Quoted(*node) + " does not support " + Name(method) +
                   (reason.empty() ? "" : ", which is needed because " + reason));
  }
  // kaczmarz clamps to bounds, and the options that need more were refused with it already.
  const System& system = problem.session.system();
  if (method != Method::kQr &&
      system.Sum(&NodeInfo::exact_rows) + system.Sum(&NodeInfo::correlated_rows) > 0) {
    throw BadInput(Name(method) +
                   (reason.empty() ? "" : ", which is needed because " + reason + ",") +
                   " cannot honour " + WhatNeedsWeights(problem).value() +
                   ": it takes each row for a reading with an error of its own; use qr");
  }
  return EntryOf(method).make(problem);
}

}  // namespace treesolve
