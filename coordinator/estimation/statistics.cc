#include "coordinator/estimation/statistics.h"

#include <cmath>

#include "common/base/text.h"
#include "coordinator/estimation/box.h"
#include "coordinator/estimation/significance.h"
#include "coordinator/model/names.h"
#include "coordinator/solvers/qr/suspects.h"

namespace treesolve {
namespace {

RowState StateOf(SkipReason reason) {
  if (reason == SkipReason::kOff) return RowState::kOff;
  return reason == SkipReason::kExpired ? RowState::kExpired : RowState::kMissing;
}

// A normal variable is below this 4 times in 5.
constexpr double kFourInFive = 0.8416212335729143;

// The square root of what x minimises. Damping counts as rows.
double Misfit(const Problem& problem, const Vector& x, const Fit& fit) {
  const double damp = problem.options.damp;
  return std::hypot(fit.residual_norm, damp > 0 ? damp * Norm(Difference(x, problem.x0)) : 0);
}

class Describer {
 public:
  Describer(const Problem& problem, const Listing& listing, const Outcome& outcome,
            Summary& summary)
      : problem_(problem),
        system_(problem.session.system()),
        options_(problem.options),
        listing_(listing),
        outcome_(outcome),
        summary_(summary) {}

  void Run() {
    DescribeReadings();
    summary_.rejected = outcome_.rejected;
    if (summary_.status != Status::kConverged || !outcome_.fit) return;
    // A method that does not find the rank takes it to be full.
    const int64_t spare = system_.Rows() - std::ssize(system_.reply.unknowns);
    freedom_ = outcome_.degrees_of_freedom.value_or(spare > 0 ? spare : system_.Rows());
    fit_.residual_norm = outcome_.fit->residual_norm;
    DescribeUnknowns();
    AddDampingOfUnobserved();
    noise_ = NoiseLevelOf(problem_, outcome_.x, fit_, freedom_);
    if (!outcome_.deviations.empty() || system_.unknowns() == 0) AddStandardErrors();
    TestGlobally();
    // Rows may be ranked before it is known that they all hold. Unasked, that is not worth saying.
    const bool is_moot =
        !options_.suspects && summary_.answer == Answer::kExact && !PullsAgainstDamping(problem_);
    if (outcome_.fit->ranking && !is_moot) AddSuspects(*outcome_.fit->ranking);
    if (options_.residuals) ReportRows();
  }

 private:
  const std::string& NodeAt(size_t position) const { return system_.tree[position].name; }

  void DescribeReadings() {
    for (size_t i = 0; i < system_.tree.size(); ++i) {
      for (const std::string& warning : system_.reply.nodes[i].warnings) {
        summary_.warnings.push_back(FromNode(NodeAt(i), warning));
      }
      for (const auto& [id, reason] : system_.reply.nodes[i].skipped) {
        summary_.skipped.push_back({NodeAt(i), id, StateOf(reason)});
      }
    }
    if (const int64_t more = system_.Sum(&NodeInfo::skipped_unlisted); more > 0) {
      summary_.warnings.push_back(std::to_string(more) +
                                  " more rows are skipped than can be listed");
    }
    const std::string first_without = system_.RowWithoutSigma();
    const int64_t with_sigma =
        system_.Sum(&NodeInfo::rows_with_sigma) - system_.Sum(&NodeInfo::exact_rows);
    summary_.sigma_source = first_without.empty() ? SigmaSource::kGiven : SigmaSource::kEstimated;
    if (with_sigma == 0 || first_without.empty()) return;
    summary_.warnings.push_back(
        first_without +
        " has no sigma, so it counts as 1, and the sigmas are only weights: their "
        "common factor is estimated from the residuals, and there is no chi-square test");
  }

  void DescribeUnknowns() {
    const std::vector<std::string>& names = listing_.names();
    const std::vector<size_t> unobserved = listing_.UnobservedPlaces();
    is_at_bound_.resize(names.size());
    if (summary_.method == Method::kQr && options_.has_bounds()) {
      const Box box = BoxOf(options_, names);
      // One that still moves with others is only within rounding of its bound, and is not held
      // there.
      std::vector<bool> moves(names.size());
      for (const NullGroup& group : outcome_.null_groups.value_or(std::vector<NullGroup>())) {
        for (const int32_t j : group.unknowns)
          moves[listing_.PlaceOf(j)] = group.unknowns.size() > 1;
      }
      for (size_t place = 0; place < names.size(); ++place) {
        const double value = summary_.x.values.real[place];
        is_at_bound_[place] =
            !moves[place] && (value == box.lower[place] || value == box.upper[place]);
        if (is_at_bound_[place]) summary_.at_bound.push_back(names[place]);
      }
    }
    if (!outcome_.null_groups && options_.damp == 0) return;

    std::vector<std::pair<std::vector<size_t>, int64_t>> groups;
    for (const auto& [unknowns, dimension] :
         outcome_.null_groups.value_or(std::vector<NullGroup>())) {
      std::vector<size_t>& places = groups.emplace_back(std::vector<size_t>(), dimension).first;
      for (const int32_t j : unknowns) places.push_back(listing_.PlaceOf(j));
      std::ranges::sort(places);
    }
    for (size_t k = 0; options_.damp == 0 && k < unobserved.size(); ++k)
      groups.push_back({{unobserved[k]}, 1});
    std::ranges::sort(groups);
    summary_.undetermined_groups.emplace();
    for (const auto& [places, dimension] : groups) {
      UndeterminedGroup& group =
          summary_.undetermined_groups->emplace_back(UndeterminedGroup{{}, dimension});
      for (const size_t place : places) group.unknowns.push_back(names[place]);
      undetermined_.insert(undetermined_.end(), places.begin(), places.end());
    }
    std::ranges::sort(undetermined_);
    summary_.undetermined.emplace();
    for (const size_t place : undetermined_) summary_.undetermined->push_back(names[place]);
  }

  // No round carries these unknowns, but a bound can hold one away from its row of damping.
  void AddDampingOfUnobserved() {
    if (options_.damp == 0 || summary_.at_bound.empty()) return;
    const Scalars start = listing_.Arrange(options_.x0);
    for (const size_t place : listing_.UnobservedPlaces()) {
      if (!is_at_bound_[place]) continue;
      fit_.residual_norm = std::hypot(
          fit_.residual_norm, options_.damp * (summary_.x.values.real[place] - start.real[place]));
      ++freedom_;
    }
  }

  void AddStandardErrors() {
    if (std::isnan(noise_.sigma) && options_.std_errors) {
      throw BadInput(Flag(&SolveOptions::std_errors) +
                     " needs a sigma on every row, or more rows than unknowns to estimate it from");
    }
    // At short rank, a deviation means something only if the unknown is known to be determined.
    if (std::isnan(noise_.sigma) || !summary_.undetermined) return;
    Vector errors(listing_.names().size(), noise_.sigma / options_.damp);
    for (const size_t place : listing_.UnobservedPlaces()) {
      if (is_at_bound_[place]) errors[place] = 0;
    }
    for (size_t j = 0; j < outcome_.deviations.size(); ++j) {
      errors[listing_.PlaceOf(j)] = noise_.sigma * outcome_.deviations[j];
    }
    for (const size_t place : undetermined_) errors[place] = NAN;
    if (options_.wants_std_errors()) summary_.std_errors = errors;
    summary_.known_std_errors = std::move(errors);
  }

  void TestGlobally() {
    if (!outcome_.degrees_of_freedom || !system_.EveryRowHasSigma() ||
        options_.robust == Robust::kHuber)
      return;
    const double chi_square = freedom_ > 0 ? std::pow(Misfit(problem_, outcome_.x, fit_), 2) : 0;
    if (!std::isfinite(chi_square)) return;
    summary_.degrees_of_freedom = freedom_;
    summary_.chi_square = chi_square;
    if (freedom_ > 0) summary_.p_value = ChiSquarePValue(chi_square, freedom_, system_.is_complex);
  }

  // Rounding errors say nothing about a sensor.
  double ScoreOf(double raw) const {
    return (summary_.answer == Answer::kExact && !PullsAgainstDamping(problem_)) || raw == 0
               ? 0
               : raw / noise_.sigma;
  }

  void AddSuspects(Ranking ranking) {
    Suspects& suspects = summary_.suspects.emplace();
    suspects.is_standardised = outcome_.has_leverages;
    suspects.threshold = noise_.threshold;
    suspects.unchecked_count = ranking.unchecked_count;
    for (const RankedRow& row : ranking.unchecked)
      suspects.unchecked.push_back({NodeAt(row.node), row.id, row.residual, NAN});
    SortByScore(ranking.suspects);
    for (const RankedRow& row : ranking.suspects) {
      const SuspectRow suspect{NodeAt(row.node), row.id, row.residual, ScoreOf(row.score)};
      if (!(suspect.score > 0)) break;
      if (!suspects.rows.empty() && suspect.score == suspects.rows[0].score)
        suspects.tied.push_back(suspect);
      if (std::ssize(suspects.rows) < options_.suspects.value_or(kUsualSuspects))
        suspects.rows.push_back(suspect);
    }
  }

  void ReportRows() {
    using enum AssessedRow::Kind;
    auto skipped = summary_.skipped.begin();
    auto row = outcome_.rows.begin();
    for (size_t node = 0; node < system_.tree.size(); ++node) {
      for (; row != outcome_.rows.end() && row->node == node; ++row) {
        RowReport& report = summary_.residuals.emplace_back(RowReport{
            NodeAt(node), row->id, row->reading, row->reading - row->residual, row->residual});
        if (row->kind != kChecked) {
          report.state = row->kind == kExact      ? RowState::kExact
                         : row->kind == kRejected ? RowState::kRejected
                                                  : RowState::kUnchecked;
          for (size_t k = 0; row->kind == kRejected && k < summary_.rejected.size(); ++k) {
            const SuspectRow& rejected = summary_.rejected[k];
            if (rejected.id == report.id && rejected.node == report.node)
              report.score = rejected.score;
          }
          continue;
        }
        report.score = ScoreOf(row->score);
        report.detectable =
            (noise_.threshold + kFourInFive) * noise_.sigma * row->sigma / row->sensitivity;
        if (report.score > noise_.threshold) report.state = RowState::kSuspect;
      }
      for (; skipped != summary_.skipped.end() && skipped->node == NodeAt(node); ++skipped) {
        summary_.residuals.push_back(
            {.node = skipped->node, .id = skipped->id, .state = skipped->reason});
      }
    }
  }

  const Problem& problem_;
  const System& system_;
  const SolveOptions& options_;
  const Listing& listing_;
  const Outcome& outcome_;
  Summary& summary_;
  int64_t freedom_ = 0;
  Fit fit_;  // Only its norm, which counts the damping of unobserved unknowns too.
  NoiseLevel noise_;
  std::vector<bool> is_at_bound_;
  std::vector<size_t> undetermined_;  // Places in the listing.
};

}  // namespace

NoiseLevel NoiseLevelOf(const Problem& problem, const Vector& x, const Fit& fit,
                        int64_t degrees_of_freedom) {
  const System& system = problem.session.system();
  const int64_t rows = system.Rows() - system.Sum(&NodeInfo::exact_rows);
  if (system.EveryRowHasSigma()) return {1, ThresholdForGivenSigmas(rows)};
  return {degrees_of_freedom > 0
              ? Misfit(problem, x, fit) / std::sqrt(static_cast<double>(degrees_of_freedom))
              : NAN,
          ThresholdForEstimatedSigma(rows, degrees_of_freedom, system.is_complex)};
}

bool PullsAgainstDamping(const Problem& problem) {
  return problem.options.damp > 0 && problem.session.system().EveryRowHasSigma();
}

void AddStatistics(const Problem& problem, const Listing& listing, const Outcome& outcome,
                   Summary& summary) {
  Describer(problem, listing, outcome, summary).Run();
}

}  // namespace treesolve
