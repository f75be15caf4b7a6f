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

// They replace `lower` and `upper` for this unknown. One that is unset is no bound.
struct UnknownBounds {
  std::string unknown;
  std::optional<double> lower{};
  std::optional<double> upper{};
};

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
  bool fail_on_loss = false;  // The same as on_loss = "fail".
  std::string tls{};
  bool insecure = false;

  // Polled on the calling thread, even during a round. Once it returns true, the solve ends as
  // stopped. It must not throw.
  std::function<bool()> interrupted{};

  bool find_omega = false;  // `--omega auto`.
  std::optional<std::string> update{};
  std::optional<std::int32_t> suspects{};
  std::vector<std::string> exclude{};
  std::optional<std::string> on_loss{};
  std::optional<std::string> wire{};
  double disperse_error = 0;
  double pool_error = 0;
  std::optional<std::string> error_model{};
  std::vector<std::string> error_nodes{};
  std::optional<std::uint64_t> seed{};

  std::vector<UnknownBounds> bounds{};
  std::optional<std::string> robust{};
  bool estimates = false;  // Asks for `std_error` wherever there is one, and for `undetermined`.
  bool residuals = false;  // Asks for `residuals`.
  double settle = 0;       // Only a watch takes it.
  std::optional<double> patience{};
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

struct NodeResult {
  std::string name;
  std::string parent;  // Empty for the root.
  std::int64_t rows = 0;
  double residual_norm = 0;
  std::uint64_t bytes = 0;
  std::uint64_t revision = 0;
};

// A row, or with no id a whole node. Only a suspect or a rejected row has figures.
struct RowResult {
  std::string node;
  std::string id;
  double residual = 0;
  double score = 0;
};

struct SuspectRows {
  std::vector<RowResult> rows;
  std::vector<RowResult> unchecked;
  std::int64_t unchecked_count = 0;
  bool standardised = false;
  double threshold = 0;
  std::vector<RowResult> tied;  // The rows that the data cannot tell from the first.
};

struct UndeterminedGroup {
  std::vector<std::string> unknowns;
  std::int64_t readings_needed = 0;
};

struct SkippedReading {
  std::string node;
  std::string id;
  std::string reason;
};

// A line of `--residuals FILE.csv`. A figure that does not exist is NaN.
struct RowReport {
  std::string node;
  std::string id;
  double reading = 0, fitted = 0, residual = 0;
  double reading_imag = 0, fitted_imag = 0, residual_imag = 0;
  double score = 0;
  double detectable = 0;
  std::string state;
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
  std::vector<double> std_error;  // NaN for an unknown that has none.
  double residual_norm = 0;       // NaN where it could not be measured.

  std::vector<std::string> missing;
  std::vector<std::string> unobserved;
  std::vector<std::string> warnings;

  std::string json;  // All that `treesolve solve --json` would print.

  std::string method_reason;
  std::optional<double> omega;
  std::optional<std::int64_t> omega_rounds;
  std::uint64_t bytes = 0;
  std::optional<std::int64_t> bytes_saved;
  double seconds = 0;
  std::optional<double> error_estimate;
  std::optional<std::int64_t> rank;
  std::optional<double> condition;
  std::vector<NodeResult> nodes;
  std::vector<RowResult> excluded;
  std::optional<SuspectRows> suspects;

  // Only with injected errors.
  std::optional<double> noise_floor, noise_bound, noise_norm_bound, noise_drift;
  std::optional<double> error_norm, radius, norm;
  std::optional<std::int32_t> depth;

  bool undetermined_known = false;  // Whether the method could tell, and so set the next two.
  std::optional<std::vector<std::string>> undetermined;
  std::optional<std::vector<UndeterminedGroup>> undetermined_groups;
  std::vector<std::string> at_bound;
  std::optional<double> chi_square;
  std::optional<std::int64_t> degrees_of_freedom;
  std::optional<double> p_value;
  std::string sigma_source;
  std::vector<RowResult> rejected;
  std::vector<SkippedReading> skipped;
  std::vector<RowReport> residuals;
  std::string time;
};

// Solves the equations held by the running nodes that a network.yaml lists. Numerical trouble is a
// status, so check that before you use x. Anything else is thrown as Error. Several threads may
// each run a solve at once.
Result Solve(const std::string& network_file, const SolveOptions& options = {});

}  // namespace treesolve::api
