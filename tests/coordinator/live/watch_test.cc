#include "coordinator/live/watch.h"

#include <gtest/gtest.h>

#include <cmath>

#include "common/rounds/weigh.h"
#include "tests/support/draws.h"
#include "tests/support/in_process.h"
#include "tests/support/oracle.h"

namespace treesolve {
namespace {

// The result for the first system, and for each later one as the nodes take it up.
std::vector<Summary> WatchThrough(const std::vector<DenseSystem>& systems,
                                  const SolveOptions& options, int* opens = nullptr) {
  InProcessDialer dialer(systems.front());
  const Tree& tree = systems.front().tree;
  std::vector<Summary> results;
  dialer.on_open = [&](const std::string& node, OpenReply&) {
    if (opens != nullptr && node == tree.front().name) ++*opens;
  };
  dialer.on_idle = [&] {
    for (int node = 0; node < std::ssize(tree); ++node) {
      dialer.Replace(tree[node].name, EquationsOf(systems.at(results.size()), node));
    }
  };
  const SolveHooks hooks{.on_round = {},
                         .interrupted = [&] { return results.size() == systems.size(); }};
  const auto fail = [](const std::string& notice) { throw std::runtime_error(notice); };
  Watch(dialer, tree, options, hooks, fail, [&](const Summary& s) { results.push_back(s); });
  return results;
}

// Readings that move a little, then a lot, then to another size altogether, then to zero.
std::vector<DenseSystem> History(const DenseSystem& first, Random& random) {
  std::vector<DenseSystem> systems(5, first);
  for (size_t i = 0; i < first.b.size(); ++i) {
    systems[1].b[i] *= 1 + 1e-6 * random.Normal();
    systems[2].b[i] *= random.Normal();
    systems[3].b[i] *= 1e-12;
    systems[4].b[i] = 0;
  }
  return systems;
}

TEST(Watching, EachResultIsAsGoodAsAFreshSolve) {
  int reused = 0;
  for (const int seed : Seeds()) {
    const Draw draw = MakeDraw(seed);
    SolveOptions options = Using(seed % 4 == 0 ? Method::kCgls : Method::kAuto);
    options.damp = draw.damp;
    if (seed % 2 == 1) options.least_nonzeros_for_gram = 0;
    if (!draw.x0.empty()) options.x0 = StartAt(draw.x0);
    Random random(seed);
    const std::vector<DenseSystem> systems = History(draw.system, random);
    const std::vector<Summary> results = WatchThrough(systems, options);
    for (size_t k = 0; k < systems.size(); ++k) {
      SCOPED_TRACE(draw.description + ", revision " + std::to_string(k + 1));
      EXPECT_EQ(results[k].nodes.back().revision, k + 1);
      const Summary fresh = SolveInProcess(systems[k], options);
      if (results[k].method != Method::kQr || results[k].status != Status::kConverged) {
        EXPECT_EQ(results[k].status, fresh.status);
        EXPECT_EQ(XOf(results[k]), XOf(fresh));
        continue;
      }
      reused += k > 0 && results[k].rounds == 1 ? 1 : 0;
      const Numbers expected = LeastSquares(systems[k], draw.x0, options.damp);
      const Numbers zero(expected.size());
      const double start = draw.x0.empty() ? 0 : Distance(draw.x0, zero);
      EXPECT_LE(Distance(XOf(results[k]), expected),
                1e-7 * std::max(Distance(expected, zero), 1e-12 * start));
    }
  }
  EXPECT_GT(reused, DrawCount() / 4);
}

TEST(Watching, OnlyNewCoefficientsNeedANewOpen) {
  std::vector<DenseSystem> systems(4, Dealt({{1, 0}, {1, 1}, {0, 1}}, {1, 3, 2}, Chain(3)));
  systems[1].b = {2, 5, 3};
  systems[2].a[1] = {1, -1};
  systems[2].b = systems[3].b = {4, 3, 1};
  systems[3].a = systems[2].a;
  systems[3].b = {{4, 1}, {3, 1}, 1};
  int opens = 0;
  const std::vector<Summary> results = WatchThrough(systems, {}, &opens);
  EXPECT_LT(Distance(XOf(results[1]), {2, 3}), 1e-14);
  EXPECT_EQ(results[1].rounds, 1);
  EXPECT_LT(Distance(XOf(results[2]), {4, 1}), 1e-14);
  EXPECT_LT(Distance(XOf(results[3]), {{4, 1}, 1}), 1e-14);
  EXPECT_EQ(opens, 3);
}

TEST(Watching, NewSigmasNeedNoNewOpenWhileTheNormalEquationsServe) {
  std::vector<DenseSystem> systems(
      5, Dealt({{1, 0}, {1, 1}, {0, 1}, {1, -1}, {2, 1}}, {1, 3.5, 2, -1.25, 4.5}, Chain(3)));
  for (DenseSystem& system : systems) system.sigmas.assign(5, 1);
  systems[0].sigmas.clear();
  systems[1].sigmas = {1, 1, 0.01, 1, 1};
  systems[2].sigmas = systems[3].sigmas = {3, 2, 5, 1, 4};
  systems[2].b[0] = 2;
  systems[4].sigmas[1] = 1e-9;  // Too stiff for them.
  SolveOptions options;
  options.least_nonzeros_for_gram = 0;
  options.std_errors = true;
  int opens = 0;
  const std::vector<Summary> results = WatchThrough(systems, options, &opens);
  EXPECT_EQ(opens, 2);
  EXPECT_EQ(results[1].rounds, 2);
  EXPECT_EQ(results[3].rounds, 1);
  for (size_t k = 0; k < systems.size(); ++k) {
    SCOPED_TRACE(k);
    EXPECT_LT(RelativeError(XOf(results[k]), LeastSquares(systems[k], {}, 0)), 1e-10);
    const Summary fresh = SolveInProcess(systems[k], options);
    EXPECT_NEAR(results[k].chi_square.value_or(1) / fresh.chi_square.value_or(1), 1, 1e-9);
    EXPECT_NEAR(*results[k].condition / *fresh.condition, 1, 1e-9);
  }
}

TEST(Watching, BlockUpdatesTakeUpTheNewReadings) {
  std::vector<DenseSystem> systems(2, Dealt({{1, 0}, {1, 1}}, {1, 3}, Chain(1)));
  systems[1].b = {5, 4};
  SolveOptions options = Using(Method::kKaczmarz);
  options.update = Projection::kBlock;
  EXPECT_LT(Distance(XOf(WatchThrough(systems, options)[1]), {5, -1}), 1e-12);
}

TEST(Watching, StandardErrorsFollowTheResidual) {
  std::vector<DenseSystem> systems(2, Dealt({{1}, {1}}, {1, 3}, Chain(2)));
  systems[1].b = {1, 7};
  SolveOptions options;
  options.std_errors = true;
  const std::vector<Summary> results = WatchThrough(systems, options);
  EXPECT_NEAR(results[0].std_errors.at(0), 1, 1e-14);
  EXPECT_NEAR(results[1].std_errors.at(0), 3, 1e-14);
  EXPECT_EQ(results[1].rounds, 1);
}

TEST(Watching, EveryResultWarnsOfAShortRankThatAnOldNodeCannotExplain) {
  DenseSystem system = Dealt({{1, 1}, {2, 2}}, {2, 4}, Chain(2));
  InProcessDialer dialer(system);
  dialer.on_open = [](const std::string&, OpenReply& reply) {
    std::erase(reply.nodes[0].ops, WeighRound::kOp);
  };
  system.b[1] = 5;
  dialer.on_idle = [&] { dialer.Replace("n1", EquationsOf(system, 1)); };
  std::vector<Summary> results;
  const SolveHooks hooks{.on_round = {}, .interrupted = [&] { return results.size() == 2; }};
  Watch(dialer, system.tree, {}, hooks, {}, [&](const Summary& s) { results.push_back(s); });
  ASSERT_EQ(results[0].warnings.size(), 1);
  EXPECT_EQ(results[1].status, Status::kConverged);
  EXPECT_EQ(results[1].warnings, results[0].warnings);
}

}  // namespace
}  // namespace treesolve
