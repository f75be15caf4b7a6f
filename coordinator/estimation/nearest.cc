#include "coordinator/estimation/nearest.h"

#include <cmath>

#include "coordinator/solvers/stopping_rule.h"

namespace treesolve {
namespace {

// Relative. The basis comes from factors that were not refined, so this is far above ε.
constexpr double kBasisError = 1e-10;

// min ‖y‖, for x = target + Qy with some unknowns held at their bounds.
class LeastDistance {
 public:
  LeastDistance(const OrthonormalBasis& basis, const Box& box, Vector target, Vector slack)
      : rows_(target.size()), box_(box), target_(std::move(target)), slack_(std::move(slack)) {
    for (const Vector& column : basis.vectors()) {
      for (size_t j = 0; j < rows_.size(); ++j) rows_[j].push_back(column[j]);
    }
  }

  // The rows of Q that are held are factored as LE, with orthonormal rows in E, and y = E*z.
  Trial Solve(const Sides& sides) {
    held_.clear();
    lower_.clear();
    std::vector<Vector> units;
    Vector z;
    Trial trial{target_, slack_, Vector(target_.size())};
    for (size_t j = 0; j < sides.size(); ++j) {
      if (sides[j] == Side::kNeither) continue;
      Vector rest = rows_[j];
      Vector parts = RemoveParts(units, rest);
      const double gap =
          (sides[j] == Side::kLower ? box_.lower : box_.upper)[j] - target_[j] - Dot(parts, z);
      const double norm = Norm(rest);
      if (norm > kBasisError * Norm(rows_[j])) {
        Scale(1 / norm, units.emplace_back(std::move(rest)));
        parts.push_back(norm);
        lower_.push_back(std::move(parts));
        held_.push_back(j);
        z.push_back(gap / norm);
      } else if (std::abs(gap) > slack_[j]) {
        trial.is_infeasible = true;
        Scale(-(trial.multipliers[j] = gap > 0 ? 1 : -1), parts);
        SetMultipliers(std::move(parts), trial);
        return trial;
      }
    }
    Vector y(rows_.front().size());
    for (size_t k = 0; k < z.size(); ++k) AddScaled(z[k], units[k], y);
    for (size_t j = 0; j < rows_.size(); ++j) trial.x[j] += Dot(rows_[j], y);
    SetMultipliers(std::move(z), trial);
    return trial;
  }

 private:
  // Solves L*λ = z.
  void SetMultipliers(Vector z, Trial& trial) const {
    const double least = kBasisError * Norm(z);
    for (size_t k = z.size(); k-- > 0;) {
      const double multiplier = z[k] / lower_[k][k];
      AddScaled(-multiplier, lower_[k], z);
      if (std::abs(multiplier) * Norm(lower_[k]) > least) trial.multipliers[held_[k]] = multiplier;
    }
  }

  std::vector<Vector> rows_;  // Of Q.
  const Box& box_;
  Vector target_;
  Vector slack_;
  std::vector<size_t> held_;
  std::vector<Vector> lower_;
};

}  // namespace

bool KeepStepInBox(const NullGroups& null_space, const Box& box, const Vector& x, const Vector& x0,
                   Vector& step, Sides& sides) {
  for (size_t g = 0; g < null_space.groups().size(); ++g) {
    // Everything is counted from x, so that an offset adds nothing to the rounding.
    const std::vector<int32_t>& unknowns = null_space.groups()[g].unknowns;
    Box own;
    Trial trial;
    Vector offset;
    for (const int32_t j : unknowns) {
      own.lower.push_back(sides[j] == Side::kLower ? 0 : std::min(0.0, box.lower[j] - x[j]));
      own.upper.push_back(sides[j] == Side::kUpper ? 0 : std::max(0.0, box.upper[j] - x[j]));
      trial.x.push_back(step[j]);
      offset.push_back(x[j] - x0[j]);
    }
    const Vector target = trial.x;
    const double norm = Norm(offset);
    Sides held(unknowns.size());
    std::optional<OrthonormalBasis> basis;
    // Bounds that bear force can leave no room at all, and then rounding may seem to leave less.
    for (double share = kRoundingLevel;; share *= 16) {
      if (share > kBasisError) return false;
      trial.slack.assign(unknowns.size(), share * norm);
      Vector clamped = target;
      own.Clamp(clamped);
      if (clamped == target) break;
      if (!basis && !(basis = null_space.Orthonormal(g))) return false;
      held.assign(held.size(), Side::kNeither);
      LeastDistance problem(*basis, own, target, trial.slack);
      const auto solve = [&](const Sides& tried) { return trial = problem.Solve(tried); };
      if (FindActiveSet(own, held, solve) == ActiveSetResult::kFound) break;
    }
    held = WithTouched(own, std::move(held), trial);
    for (size_t k = 0; k < unknowns.size(); ++k)
      step[unknowns[k]] = trial.x[k], sides[unknowns[k]] = held[k];
  }
  return true;
}

}  // namespace treesolve
