#pragma once

#include <treesolve/error.h>

#include <complex>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

// A solve run by your own program. Link to treesolve::coordinator.

namespace treesolve::api {

// The members mean what the options of `treesolve solve` do, and have the same defaults. Set them
// by name, because later releases may add more.
struct SolveOptions {
  std::string method = "auto";
  std::optional<double> omega{};
  std::optional<double> tolerance{};
  std::optional<std::int64_t> max_rounds{};
  std::map<std::string, std::complex<double>> x0{};  // By the name of the unknown.
  double damp = 0;
  std::optional<double> lower{};
  std::optional<double> upper{};
  bool std_errors = false;

  std::optional<double> grace{};
  bool fail_on_loss = false;
  std::string tls{};
  bool insecure = false;

  // Polled on the calling thread, even during a round. Once it returns true, the solve ends as
  // stopped. It must not throw.
  std::function<bool()> interrupted{};
};

enum class Status {
  kConverged,
  kStopped,
  kDiverged,
  kPartial,  // Converged without the missing nodes.
};

enum class Answer {
  kExact,  // Ax = b holds.
  kLeastSquares,
  kWeighted,  // A Kaczmarz limit of an inconsistent system.
};

// The members mean what the keys of `treesolve solve --json` do.
struct Result {
  Status status = Status::kStopped;
  std::string status_reason;
  Answer answer = Answer::kExact;
  std::string method;
  std::int64_t rounds = 0;

  // These four are in one order. The last two are empty where they do not apply.
  std::vector<std::string> unknowns;
  std::vector<double> x;
  std::vector<double> x_imag;
  std::vector<double> std_error;
  double residual_norm = 0;  // NaN where it could not be measured.

  std::vector<std::string> missing;
  std::vector<std::string> unobserved;
  std::vector<std::string> warnings;

  std::string json;  // All that `treesolve solve --json` would print.
};

// Solves the equations held by the running nodes that a network.yaml lists. Numerical trouble is a
// status, so check that before you use x. Anything else is thrown as Error. Several threads may
// each run a solve at once.
Result Solve(const std::string& network_file, const SolveOptions& options = {});

}  // namespace treesolve::api
