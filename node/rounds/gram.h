#pragma once

#include "common/rounds/gram.h"
#include "common/rounds/substitute.h"
#include "node/linalg/gram/gram_elimination.h"
#include "node/rounds/budget.h"
#include "node/rounds/covariance.h"
#include "node/rounds/factor.h"
#include "node/rounds/substitution.h"

namespace treesolve {

// The rounds of the normal equations. They leave the same Factored as a FactorRound, with scales
// of 1.

class GramFactoring {
 public:
  GramFactoring(Workspace<double>& work, const GramRound& round)
      : work_(work),
        round_(round),
        sharing_(work, round.shared),
        diagonal_(work.unknowns()),
        gradient_(work.unknowns()),
        probe_(work.unknowns()) {
    state_.x0 = round.x0 ? round.x0->values.ToVector() : Vector(work.unknowns());
    state_.scales.assign(work.unknowns(), 1);
    state_.damp = round.damp;
    // The leverages may be off by ε times the square of the condition number, which is at most 1e4.
    state_.least_redundancy = 1e-7;
  }

  GramRound::Up Run() && {
    for (Child& child : work_.children) {
      GramRound theirs{
          round_.damp, round_.max_operations, round_.max_scalars, {}, sharing_.SharedBy(child)};
      if (round_.x0) theirs.x0 = Vectors{Gather(state_.x0, child.positions)};
      work_.children.Send(child, std::move(theirs));
    }
    AddOwnRows();
    std::vector<GramRound::Up> answers;  // The blocks are views of these.
    for (Child& child : work_.children)
      TakeAnswer(child, answers.emplace_back(work_.children.Receive<GramRound>(child)));
    if (!up_.is_affordable || !up_.is_definite) return {up_.is_affordable, up_.is_definite};

    const std::vector<int32_t> homes = sharing_.Homes();
    for (const int32_t j : homes) diagonal_[j] += Abs2(round_.damp);
    if (round_.damp > 0) state_.damped = homes;
    for (const GramBlock& block : blocks_) state_.inputs.push_back(block.columns);
    auto [result, elimination] = EliminateGram(
        {work_.rows, std::move(blocks_), Abs2(round_.damp), sharing_.is_shared(), diagonal_,
         Affordable<double>(round_.max_operations, round_.max_scalars), work_.checkpoint});
    for (Child& child : work_.children) child.up.payload = Payload();
    if (result == GramElimination::Result::kOverBudget) {
      RefuseIfInsistent<double>(round_.max_scalars, "; --method cgls needs far less");
      return {};
    }
    if (result == GramElimination::Result::kNearlySingular) return {.is_affordable = true};
    state_.elimination = std::move(elimination);
    Substitute();
    work_.factors = std::move(state_);
    return std::move(up_);
  }

 private:
  void AddOwnRows() {
    const Rows<double>& rows = work_.rows;
    const Vector residuals =
        round_.x0 ? Residuals<double>(rows, rows.readings, state_.x0) : Vector();
    for (size_t i = 0; i < rows.size(); ++i) {
      const double weight2 = Abs2(rows.weights[i]);
      const double residual = round_.x0 ? residuals[i] : rows.readings[i];
      for (int64_t k = rows.start[i]; k < rows.start[i + 1]; ++k) {
        diagonal_[rows.columns[k]] += rows.values[k] * weight2 * rows.values[k];
        gradient_[rows.columns[k]] += rows.values[k] * weight2 * residual;
      }
    }
  }

  void TakeAnswer(Child& child, const GramRound::Up& theirs) {
    up_.is_affordable = up_.is_affordable && theirs.is_affordable;
    up_.is_definite = up_.is_definite && theirs.is_definite;
    if (!theirs.is_affordable || !theirs.is_definite) return;
    const std::vector<int32_t> interface = child.ToOwnEdge(SetInterface(theirs.parts, child.edge));
    if (theirs.interface != interface.size())
      throw WrongAnswer(child.name, "it miscounted its interface");
    ScatterAdd(theirs.diagonal, interface, diagonal_);
    ScatterAdd(theirs.gradient, interface, gradient_);
    ScatterAdd(theirs.probe, interface, probe_);
    up_.probe_norm = std::hypot(up_.probe_norm, theirs.probe_norm);
    for (const auto& [columns, is_row, values] : theirs.parts)
      blocks_.push_back({child.ToOwnEdge(columns), is_row, values});
    state_.child_interfaces.push_back(interface);
  }

  void Substitute() {
    Elimination<double>& elimination = state_.elimination;
    const Factor<double>& factor = elimination.factor;
    state_.column_norms.resize(work_.unknowns());
    Random random(work_.unknowns());
    factor.ForEachPivot([&](int32_t j) {
      state_.column_norms[j] = std::sqrt(diagonal_[j]);
      probe_[j] += state_.column_norms[j] * std::sqrt(12.0) * (random.Uniform() - 0.5);
    });
    factor.ForwardSubstitute(gradient_);
    factor.ForwardSubstitute(probe_);
    state_.correction = AtPivots(factor, gradient_);
    state_.probe = AtPivots(factor, probe_);
    state_.x = state_.x0;
    state_.interface = SetInterface(elimination.remainder, work_.edge);

    for (Block<double>& block : elimination.remainder)
      up_.parts.push_back({block.columns, !block.leads.empty(), std::move(block.values)});
    up_.interface = state_.interface.size();
    up_.diagonal = Gather(diagonal_, state_.interface);
    up_.gradient = Gather(gradient_, state_.interface);
    up_.probe = Gather(probe_, state_.interface);
    up_.probe_norm = std::hypot(up_.probe_norm, Norm(state_.probe));
  }

  Workspace<double>& work_;
  const GramRound& round_;
  Sharing sharing_;
  Vector diagonal_;
  Vector gradient_;
  Vector probe_;
  std::vector<GramBlock> blocks_;
  GramRound::Up up_{.is_affordable = true, .is_definite = true};
  Factored<double> state_;
};

inline GramRound::Up Handle(Workspace<double>& work, const GramRound& round) {
  work.ForgetFactors();
  return GramFactoring(work, round).Run();
}

inline SubstituteRound::Up Handle(Workspace<double>& work, const SubstituteRound& round) {
  Children& children = work.children;
  Factored<double>& factored = work.factored();
  const Factor<double>& factor = factored.elimination.factor;
  const size_t n = work.unknowns();
  if (factored.column_norms.size() != n)
    throw BadInput("the round needs the factors of the normal equations");

  // On the way down: the correction, the probe and the covariance.
  Vector d = std::move(factored.correction);
  Vector v = std::exchange(factored.probe, Vector(n));
  Scatter(round.d, factored.interface, d);
  factor.BackSubstitute(d);
  AddScaled(1, d, factored.x);
  if (round.v) {
    Scatter(round.v->values, factored.interface, v);
    factor.BackSubstitute(v);
  }
  Vector variances(round.covariance ? n : 0);
  std::vector<CovarianceRound> covariances;
  if (round.covariance) covariances = SpreadToChildren(work, *round.covariance, variances);
  for (size_t c = 0; c < children.size(); ++c) {
    SubstituteRound theirs{round.pools_x, round.pools_column_norms,
                           Gather(d, factored.child_interfaces[c])};
    if (round.v) theirs.v = Vectors{Gather(v, factored.child_interfaces[c])};
    if (round.covariance) theirs.covariance = std::move(covariances[c]);
    children.Send(children[c], std::move(theirs));
  }
  work.Measure(Readings::kOwn, factored.x);
  std::vector<Compensated<double>> gradient = OwnGradient(work, factored);

  SubstituteRound::Up up;
  up.x_norm = Norm(AtPivots(factor, factored.x));
  up.v_norm = Norm(AtPivots(factor, v));
  for (size_t j = 0; j < n; ++j) v[j] *= factored.column_norms[j];
  up.scaled_v_norm = Norm(v);
  for (size_t c = 0; c < children.size(); ++c) {
    const Positions interface = factored.child_interfaces[c];
    const SubstituteRound::Up theirs = children.Receive<SubstituteRound>(children[c]);
    if (!children[c].up.overflow &&
        (theirs.x.has_value() != round.pools_x ||
         theirs.column_norms.has_value() != round.pools_column_norms ||
         theirs.variances.has_value() != round.covariance.has_value())) {
      throw WrongAnswer(children[c].name, "it did not send what it was asked for");
    }
    const std::vector<int32_t> own = Outside(interface, children[c].positions, n);
    if (theirs.x) Scatter(theirs.x->values, own, factored.x);
    if (theirs.column_norms) Scatter(theirs.column_norms->values, own, factored.column_norms);
    if (theirs.variances) Scatter(theirs.variances->values, own, variances);
    ScatterAdd(theirs.gradient, interface, gradient);
    for (const auto norm : {&SubstituteRound::Up::w_norm, &SubstituteRound::Up::x_norm,
                            &SubstituteRound::Up::v_norm, &SubstituteRound::Up::scaled_v_norm}) {
      up.*norm = std::hypot(up.*norm, theirs.*norm);
    }
  }

  factored.correction = ForwardSubstitute(factor, gradient);
  up.w_norm = std::hypot(up.w_norm, Norm(factored.correction));
  up.gradient = GatherSums(gradient, factored.interface);
  const std::vector<int32_t> own = Outside(factored.interface, n);
  if (round.pools_x) up.x = Vectors{Gather(factored.x, own)};
  if (round.pools_column_norms) up.column_norms = Vectors{Gather(factored.column_norms, own)};
  if (round.covariance) up.variances = Vectors{Gather(variances, own)};
  return up;
}

inline GramRound::Up Handle(Workspace<Complex>&, const GramRound&) {
  throw BadInput("this round is for real systems");
}
inline SubstituteRound::Up Handle(Workspace<Complex>&, const SubstituteRound&) {
  throw BadInput("this round is for real systems");
}

}  // namespace treesolve
