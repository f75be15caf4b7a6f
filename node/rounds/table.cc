#include "node/rounds/table.h"

#include "common/rounds/insistence.h"
#include "node/memory/limit.h"
#include "node/rounds/anticipation.h"
#include "node/rounds/assess.h"
#include "node/rounds/correct.h"
#include "node/rounds/covariance.h"
#include "node/rounds/factor.h"
#include "node/rounds/gram.h"
#include "node/rounds/kaczmarz.h"
#include "node/rounds/latency.h"
#include "node/rounds/null_basis.h"
#include "node/rounds/row_ranking.h"
#include "node/rounds/substitution.h"
#include "node/rounds/sums.h"
#include "node/rounds/weigh.h"

namespace treesolve {
namespace {

template <typename S>
struct Entry {
  Op op;
  void (*serve)(Workspace<S>& work, const Dispersal& down, Pooling& up);
};

// The rounds that factor can be declined, unless the caller insists.
template <typename Round>
bool MayDecline(const Round& round) {
  if constexpr (!requires(typename Round::Up up) { up.is_affordable; }) {
    return false;
  } else if constexpr (requires { round.setup->max_scalars; }) {
    return !round.setup || round.setup->max_scalars < kInsistentScalars;
  } else if constexpr (requires { round.max_scalars; }) {
    return round.max_scalars < kInsistentScalars;
  } else {
    return true;
  }
}

// Running out of memory declines the round where it can, and otherwise ends the solve.
template <typename S, typename Round>
void Answer(Workspace<S>& work, Round round, RoundSpec& spec, Payload& payload) {
  const auto write = [&](typename Round::Up answer) {
    Writer writer(spec, work.edge, payload);
    answer.Code(writer);
  };
  const bool may_decline = MayDecline(round);
  try {
    const RefusableBlocks in_arithmetic(RefusableBlocks::kAll);
    write(Handle(work, std::move(round)));
  } catch (const std::bad_alloc&) {
    if (!may_decline || !work.children.DropAnswers()) throw;
    work.ForgetFactors();
    payload = Payload();
    write({});
  }
}

// Decodes and checks the message, gives it to its overload of Handle, and encodes the answer.
template <typename S, typename Round>
constexpr Entry<S> Serving(Op op = Round::kOp) {
  return {op, [](Workspace<S>& work, const Dispersal& down, Pooling& up) {
            RoundSpec spec = down.spec;
            Answer(work, Reader(spec, work.edge, &down.payload).Read<Round>(), spec, up.payload);
          }};
}

template <typename S>
constexpr Entry<S> kRounds[] = {
    Serving<S, KaczmarzRound>(),
    Serving<S, MeasureRound>(),
    Serving<S, KaczmarzRound>(KaczmarzRound::kSymmetric),
    Serving<S, NormalRound>(),
    Serving<S, GradientRound>(),
    Serving<S, FactorRound>(),
    Serving<S, RefineRound>(),
    Serving<S, CompleteRound>(),
    Serving<S, CovarianceRound>(),
    Serving<S, KaczmarzRound>(KaczmarzRound::kImpaired),
    Serving<S, KaczmarzRound>(KaczmarzRound::kAdjoint),
    Serving<S, EchoRound>(),
    Serving<S, LatencyRound>(),
    Serving<S, TrackRound>(),
    Serving<S, WeighRound>(),
    Serving<S, CorrectRound>(),
    Serving<S, ConflictRound>(),
    Serving<S, NullBasisRound>(),
    Serving<S, AssessRound>(),
    Serving<S, GramRound>(),
    Serving<S, SubstituteRound>(),
};

template <typename S>
class RoundsOf : public Rounds {
 public:
  explicit RoundsOf(Workspace<S> work) : work_(std::move(work)) {}

  void TakeReadings(const Equations& equations) override {
    work_.rows = MakeRows<S>(equations);
    work_.block.update.reset();
  }

  std::optional<Vector> Anticipate(const Equations* latest) override {
    return anticipation_.Prepare(work_, latest);
  }

  void Run(const Equations& equations, const Dispersal& down, Pooling& up) override {
    const Entry<S>* const entry = std::ranges::find(kRounds<S>, down.spec.op, &Entry<S>::op);
    if (entry == std::end(kRounds<S>)) throw BadInput("the round is of an unknown kind");
    CheckHonoured(equations, entry->op);
    work_.equations = &equations;
    work_.figures.reset();
    if (work_.spare.capacity() == 0) work_.spare.swap(up.payload.values);
    anticipation_.BeforeRound(work_, down.spec);
    entry->serve(work_, down, up);
    if (work_.figures) {
      up.nodes.assign(1, *work_.figures);
      work_.children.AppendFigures(up.nodes);
    }
    if (down.spec.suspects > 0) up.ranking = RankRows(work_, equations, down.spec.suspects);
  }

 private:
  // The other rounds would take an exact row for one with a sigma of 1, and ignore correlations. A
  // caller that has weighed the rows knows that, and uses those rounds only to find the null space.
  void CheckHonoured(const Equations& equations, Op op) {
    if (op == WeighRound::kOp || op == EchoRound::kOp || op == LatencyRound::kOp) return;
    if (is_plain_ || (work_.weighted_state && op != FactorRound::kOp && op != GramRound::kOp))
      return;
    const bool has_exact_rows = std::ranges::count(equations.exact, true) > 0;
    is_plain_ = !has_exact_rows && CorrelatedGroups(equations).empty();
    if (is_plain_) return;
    throw BadInput(
        std::string("it has ") + (has_exact_rows ? "exact" : "correlated") +
        " rows, which this solve cannot honour; they need the method qr, and a coordinator "
        "and nodes that all know of such rows, so upgrade any that is older");
  }

  bool is_plain_ = false;  // Once that is known.
  Workspace<S> work_;
  Anticipation<S> anticipation_;
};

}  // namespace

std::vector<Op> OfferedRounds() {
  std::vector<Op> ops;
  for (const Entry<double>& entry : kRounds<double>) ops.push_back(entry.op);
  return ops;
}

std::unique_ptr<Rounds> MakeRounds(bool is_complex, const Equations& equations,
                                   std::optional<Rows<double>> real_rows, const Edge& edge,
                                   Children& children, const SolveSettings& settings,
                                   Dialer& dialer) {
  const auto checkpoint = [&dialer] {
    const RefusableBlocks in_transport(RefusableBlocks::kLarge);
    dialer.Checkpoint();
  };
  const auto make = [&]<typename S>(Rows<S> rows) -> std::unique_ptr<Rounds> {
    return std::make_unique<RoundsOf<S>>(
        Workspace<S>{std::move(rows), children, settings, checkpoint, edge});
  };
  if (is_complex) return make(MakeRows<Complex>(equations));
  return make(real_rows ? std::move(*real_rows) : MakeRows<double>(equations));
}

}  // namespace treesolve
