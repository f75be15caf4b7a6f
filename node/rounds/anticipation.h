#pragma once

#include <optional>

#include "node/rounds/substitution.h"

namespace treesolve {

// The forward substitution for readings that the solve has not yet taken up. It is linear in b, so
// only the changes are substituted, and a subtree with none adds nothing. The result is kept apart
// from the workspace, since the next round may still belong to the old readings.
template <typename S>
class Anticipation {
 public:
  // `latest` is null if the node's own readings are unchanged. Gives the node's part for a prepared
  // notice, or nothing if it cannot make one.
  std::optional<Vector> Prepare(Workspace<S>& work, const Equations* latest) {
    if (!work.factors || work.factors->x.size() != work.unknowns()) return std::nullopt;
    const Factored<S>& factored = *work.factors;
    std::vector<Compensated<S>> gradient(work.unknowns());
    if (latest != nullptr) {
      std::vector<S> changes;
      try {
        changes = MakeRows<S>(*latest).readings;
      } catch (const Error&) {
        // A reading is out of range. The round that takes it up will report that.
        return std::nullopt;
      }
      for (size_t i = 0; i < changes.size(); ++i) changes[i] -= work.rows.readings[i];
      gradient = ScaledGradient<S>(work, factored, changes);
    }
    for (size_t c = 0; c < work.children.size(); ++c) {
      const Child& child = work.children[c];
      const Notice* const notice = child.link->notice();
      if (notice == nullptr) continue;
      const Positions interface = factored.child_interfaces[c];
      const Vector& part = notice->payload.values;
      if (part.size() != interface.size() * kWidth<S> || !AllFinite(part)) {
        throw WrongAnswer(child.name, "its notice of new readings makes no sense");
      }
      ScatterAdd(SplitSum{part, {}}, interface, gradient);
    }
    std::vector<S> w = ForwardSubstitute(factored.elimination.factor, gradient);
    Vector part = GatherSums(gradient, factored.interface).leading.ToVector();
    if (!AllFinite(AsDoubles<S>(w)) || !AllFinite(part)) return std::nullopt;
    w_ = std::move(w);
    return part;
  }

  // Only a round that corrects for new readings has a use for what was prepared.
  void BeforeRound(Workspace<S>& work, const RoundSpec& spec) {
    const std::vector<S> w = std::exchange(w_, {});
    if (w.empty() || spec.op != TrackRound::kOp || !spec.correct || !spec.refresh) return;
    std::vector<S>& correction = work.factored().correction;
    correction.resize(w.size());
    for (size_t j = 0; j < w.size(); ++j) correction[j] += w[j];
  }

 private:
  std::vector<S> w_;  // What the new readings add to Factored::correction.
};

}  // namespace treesolve
