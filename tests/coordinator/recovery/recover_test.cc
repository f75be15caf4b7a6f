#include "coordinator/recovery/recover.h"

#include <gmock/gmock.h>

#include "common/rounds/weigh.h"
#include "coordinator/recovery/roster.h"
#include "tests/common/refusal.h"
#include "tests/support/in_process.h"
#include "tests/support/oracle.h"

namespace treesolve {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr Method kMethods[] = {Method::kAuto, Method::kKaczmarz, Method::kKaczmarzCg, Method::kCgls,
                               Method::kQr};

SolveOptions Patient(SolveOptions options = {}) {
  options.grace_seconds = 1e6;
  return options;
}

SolveOptions Impatient(SolveOptions options) {
  options.grace_seconds = 0;
  return options;
}

// A network in which one node fails in one of its rounds, and may stay dead.
class Failing : public InProcessDialer {
 public:
  Failing(const DenseSystem& system, const std::string& victim, int round, bool returns)
      : InProcessDialer(system) {
    const auto fail = [victim] { throw Error(ErrorKind::kLost, victim + " is gone", {victim}); };
    on_disperse = [=, this](const std::string& node, Dispersal&) {
      if (node == victim && ++rounds_ == round) fail();
    };
    on_open = [=, this](const std::string& node, OpenReply&) {
      if (node == victim && rounds_ >= round && !returns) fail();
    };
  }

 private:
  int rounds_ = 0;
};

// Fewer rows than unknowns, so that a start in the wrong place shows in the answer.
DenseSystem Wide() {
  Random random(7);
  const DenseSystem system = RandomSystem(random, 4, 12);
  return Dealt(system.a, system.b, TreeOf({-1, 0, 1, 0}));
}

DenseSystem WithoutRowsOf(DenseSystem system, int node) {
  for (size_t i = 0; i < system.a.size(); ++i) {
    if (system.owners[i] == node) system.a[i].assign(system.a[i].size(), system.b[i] = 0);
  }
  return system;
}

TEST(Recovery, AnyNodeMayBeLostInAnyRoundOfAnyMethod) {
  const DenseSystem system = Wide();
  Random random(8);
  const Numbers x0 = RandomNumbers(random, 12, false);
  for (const Method method : kMethods) {
    SolveOptions options = Using(method);
    options.x0 = StartAt(x0);
    options.damp = method == Method::kCgls ? 0.5 : 0;
    const Numbers whole = LeastSquares(system, x0, options.damp);
    const int64_t rounds = SolveInProcess(system, options).rounds;
    for (int round = 0; round <= rounds; ++round) {
      SCOPED_TRACE(std::string(Name(method)) + " round " + std::to_string(round));
      const int victim = round % 4;
      const std::string name = system.tree[victim].name;
      Failing returning(system, name, round, true);
      const Summary full = SolveThroughLosses(returning, system.tree, Patient(options));
      EXPECT_EQ(full.status, Status::kConverged);
      EXPECT_LT(RelativeError(XOf(full), whole), 1e-8);

      Failing dying(system, name, round, false);
      const Summary part = SolveThroughLosses(dying, system.tree, Impatient(options));
      EXPECT_EQ(part.status, Status::kPartial);
      EXPECT_THAT(part.missing, ElementsAre(name));
      const Numbers rest = LeastSquares(WithoutRowsOf(system, victim), x0, options.damp);
      EXPECT_LT(RelativeError(XOf(part), rest), 1e-8);
    }
  }
}

TEST(Recovery, TheNthIterateIsTheSameAndCostsNoMoreRounds) {
  const DenseSystem system = Wide();
  SolveOptions options = Using(Method::kKaczmarz);
  options.tolerance = 0;
  options.max_rounds = 9;
  for (const std::optional<double> lower : {std::optional<double>(), std::optional(0.0)}) {
    options.lower = lower;
    const Summary calm = SolveInProcess(system, options);
    for (int round = 1; round <= calm.rounds; ++round) {
      Failing dialer(system, "n2", round, true);
      std::vector<RoundEvent> events;
      const SolveHooks hooks{[&](const RoundEvent& event) { events.push_back(event); }, {}};
      const Summary summary = SolveThroughLosses(dialer, system.tree, Patient(options), hooks);
      EXPECT_EQ(summary.x.values.real, calm.x.values.real);
      EXPECT_EQ(summary.rounds, calm.rounds);
      EXPECT_EQ(summary.bytes, calm.bytes);
      ASSERT_EQ(std::ssize(events), calm.rounds);
      EXPECT_EQ(events.back().round, calm.rounds);
      EXPECT_EQ(events.back().bytes, calm.bytes);
    }
  }
}

TEST(Recovery, InjectedErrorsAreRepeatedFromTheStart) {
  const DenseSystem system = Wide();
  SolveOptions options = Using(Method::kKaczmarz);
  options.injection.pool = 0.1;
  options.tolerance = 0;
  options.max_rounds = 40;
  const Summary calm = SolveInProcess(system, options);
  Failing dialer(system, "n2", 25, true);
  const Summary summary = SolveThroughLosses(dialer, system.tree, Patient(options));
  EXPECT_EQ(summary.x.values.real, calm.x.values.real);
  EXPECT_EQ(summary.rounds, calm.rounds + 24);
}

TEST(Recovery, ANodeThatKeepsFailingIsGivenUp) {
  const DenseSystem system = Wide();
  InProcessDialer dialer(system);
  int losses = 0;
  dialer.on_disperse = [&](const std::string& node, Dispersal&) {
    if (node != "n3") return;
    ++losses;
    throw Error(ErrorKind::kLost, "n3 is gone", {node});
  };
  const Summary summary = SolveThroughLosses(dialer, system.tree, Patient());
  EXPECT_THAT(summary.missing, ElementsAre("n3"));
  EXPECT_EQ(losses, Roster::kMostReturns + 1);
}

TEST(Recovery, ASolveThatStopsStillListsTheMissing) {
  SolveOptions options = Using(Method::kKaczmarz);
  options.max_rounds = 3;
  Failing dialer(Wide(), "n1", 2, false);
  const Summary summary = SolveThroughLosses(dialer, Wide().tree, Impatient(options));
  EXPECT_EQ(summary.status, Status::kStopped);
  EXPECT_THAT(summary.missing, ElementsAre("n1"));
}

TEST(Recovery, TooFewRowsForStandardErrorsStillGiveX) {
  const DenseSystem system = Dealt({{1, 1}, {2, 2}, {1, -1}}, {2, 4, 0}, Chain(3));
  SolveOptions options;
  options.std_errors = true;
  Failing dialer(system, "n1", 1, false);
  const Summary summary = SolveThroughLosses(dialer, system.tree, Impatient(options));
  EXPECT_EQ(summary.status, Status::kPartial);
  EXPECT_LT(RelativeError(XOf(summary), {1, 1}), 1e-12);
  EXPECT_TRUE(summary.std_errors.empty());
  EXPECT_THAT(summary.warnings, ElementsAre(HasSubstr("no standard errors")));
}

TEST(Recovery, AResumedSolveStillWarnsThatItOnlyClamps) {
  const DenseSystem system = Dealt({{1, 0}, {1, 1}, {0, 1}}, {1, 3, 2.5}, Chain(3));
  SolveOptions options;
  options.lower = 0;
  Failing dialer(system, "n1", 3, true);
  dialer.on_open = [](const std::string&, OpenReply& reply) {
    std::erase(reply.nodes[0].ops, WeighRound::kOp);
  };
  std::vector<std::string> notices;
  const Summary summary = SolveThroughLosses(dialer, system.tree, Patient(options), {},
                                             [&](const auto& text) { notices.push_back(text); });
  EXPECT_THAT(notices, testing::Contains(HasSubstr("resuming")));
  EXPECT_THAT(summary.warnings, ElementsAre(HasSubstr("is not the least-squares fit")));
}

TEST(Recovery, ALossThatBlamesAStrangerIsNotRetried) {
  InProcessDialer dialer(Wide());
  dialer.on_open = [](const std::string&, OpenReply&) {
    throw Error(ErrorKind::kLost, "who?", {"stranger"});
  };
  const auto solve = [&] { SolveThroughLosses(dialer, Wide().tree, Patient()); };
  EXPECT_EQ(RefusalOf(solve, ErrorKind::kLost), "who?");
}

}  // namespace
}  // namespace treesolve
