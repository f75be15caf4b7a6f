#pragma once

#include <cmath>
#include <cstdint>
#include <span>

#include "common/model/named_vector.h"
#include "common/rounds/impairment.h"
#include "common/rounds/opening.h"
#include "common/rounds/projection.h"
#include "common/rounds/ranking.h"
#include "coordinator/model/field.h"

// What the user may ask of a solve. Each option is a member of a group and a row of ForEachOption.

namespace treesolve {

enum class Method { kAuto, kKaczmarz, kKaczmarzCg, kCgls, kQr };
enum class OnLoss { kContinue, kFail };
enum class Robust { kNone, kReject, kHuber };

Choices<Method> ChoicesOf(Method);
Choices<OnLoss> ChoicesOf(OnLoss);
Choices<Robust> ChoicesOf(Robust);
Choices<Projection> ChoicesOf(Projection);
Choices<Wire> ChoicesOf(Wire);
Choices<ErrorModel> ChoicesOf(ErrorModel);

// How to iterate, and when to stop. An option left unset takes the method's own default.
struct MethodOptions {
  Method method = Method::kAuto;
  std::optional<double> omega;
  bool find_omega = false;
  std::optional<Projection> update;
  double tolerance = 1e-8;      // With 0, kaczmarz returns its `max_rounds`th iterate.
  int64_t max_rounds = 100000;  // One more round measures the residual of the x that is returned.
};

// The bounds on one unknown, in place of those on all. Unset means none.
struct UnknownBounds {
  std::string unknown;
  std::optional<double> lower;
  std::optional<double> upper;

  bool operator==(const UnknownBounds&) const = default;
};

// What to fit, and what to say of the fit.
struct FitOptions {
  std::optional<NamedVector> x0;
  double damp = 0;
  std::optional<double> lower;
  std::optional<double> upper;
  bool std_errors = false;
  std::optional<int32_t> suspects;
  std::vector<UnknownBounds> bounds;
  Robust robust = Robust::kNone;
  bool estimates = false;  // Each unknown's state, and its standard error wherever there is one.
  bool residuals = false;  // A report on every row.

  // Whether `lower` or `upper` is set, which bound all unknowns alike.
  bool has_common_bound() const { return lower || upper; }
  bool has_bounds() const { return has_common_bound() || !bounds.empty(); }
  bool wants_std_errors() const { return std_errors || estimates; }
};

// How the messages are made worse on purpose.
struct ImpairmentOptions {
  Wire wire = Wire::kF64;
  Injection injection;

  bool is_impaired() const { return injection.is_on() || wire != Wire::kF64; }
};

// What to do about a node that is dead, frozen or cut off, and what to do without from the start.
struct LossOptions {
  double patience_seconds = kDefaultPatience;  // Of silence, before a node is lost.
  double grace_seconds = 5;                    // From when the loss is noticed.
  OnLoss on_loss = OnLoss::kContinue;
  std::vector<std::string> exclude;  // The result is not partial for these.
};

// When a watch gives a result.
struct WatchOptions {
  double settle_seconds = 0;  // For which no reading may have changed.
};

// Its own members are not options: the recovery and the watch set them for the layers below.
struct SolveOptions : MethodOptions, FitOptions, ImpairmentOptions, LossOptions, WatchOptions {
  std::vector<ExcludedRow> excluded;  // The rows among `exclude`.
  bool excluded_may_be_absent = false;
  int64_t least_nonzeros_for_gram = 5000;  // Tests lower it, to take that path on small systems.
  bool watch = false;                      // Nodes say when their equations change.
};

// What users are told of an option, and which numbers it takes.
struct OptionSpec {
  std::string value_name = {};  // As in "FILE". A switch has none, unless its flag writes a file.
  std::string help = {};        // A format, whose argument is the default of a number.
  bool (*allows)(double) = nullptr;
  std::string rule = {};  // Follows the flag in the error for a number that is not allowed.
  std::string flag = {};  // Only for an option that is written as a value of another's flag.
};

// Calls visit(field, member, spec) for each option, in the order of `--help`. The command line,
// gRPC and the installed API all take their options from this table.
void ForEachOption(auto& options, const auto& visit) {
  const auto option = [&](auto field, auto& member, const OptionSpec& spec) {
    visit(field, member, spec);
  };
  const auto is_error_norm = [](double norm) { return norm >= 0 && norm <= kMaxInjectedError; };
  const char* const error_norm_rule = "is a norm: it must not be negative, or above 1e100";

  option(TREESOLVE_FIELD(method), options.method,
         {"NAME", "auto (default), kaczmarz, kaczmarz-cg, cgls or qr"});
  option(TREESOLVE_FIELD(omega), options.omega,
         {"W|auto", "Relaxation of the Kaczmarz methods (default 1), or find a good one",
          [](double w) { return std::isfinite(w) && w > 0; }, "must be a number above 0"});
  option(TREESOLVE_FIELD(find_omega), options.find_omega, {.flag = "--omega auto"});
  option(TREESOLVE_FIELD(update), options.update,
         {"rows|block",
          "Project on a node's rows in turn, or on all at once\n"
          "(default rows for kaczmarz, block for kaczmarz-cg)"});
  option(TREESOLVE_FIELD(tolerance), options.tolerance,
         {"T", "Relative error in x to aim for (default {:g})",
          [](double t) { return t >= 0 && t < 1; },
          "is a relative error: it must be at least 0 and below 1"});
  option(TREESOLVE_FIELD(max_rounds), options.max_rounds,
         {"N", "Stop after N rounds (default {})", [](double n) { return n >= 1; },
          "must be at least 1"});

  option(TREESOLVE_FIELD(x0), options.x0, {"FILE", "The start, as .csv or .mtx (default 0)"});
  option(TREESOLVE_FIELD(damp), options.damp,
         {"L", "Minimise |Ax - b|^2 + L^2 |x - x0|^2",
          [](double l) { return std::isfinite(l) && l >= 0; }, "must be a number, 0 or more"});
  option(TREESOLVE_FIELD(lower), options.lower, {"V", "Keep every unknown at or above V"});
  option(TREESOLVE_FIELD(upper), options.upper, {"V", "Keep every unknown at or below V"});
  option(TREESOLVE_FIELD(bounds), options.bounds,
         {"FILE", "A CSV of unknown,lower,upper, in place of those two for its unknowns"});
  option(TREESOLVE_FIELD(robust), options.robust,
         {"reject|huber", "Drop bad readings, or weigh them down"});
  option(TREESOLVE_FIELD(std_errors), options.std_errors,
         {.help = "Give each unknown's standard error"});
  option(TREESOLVE_FIELD(suspects), options.suspects,
         {"N", "List the N rows that fit worst (default 5, where qr can do so cheaply)",
          [](double n) { return n >= 0 && n <= kMaxSuspects; },
          "must be from 0 to " + std::to_string(kMaxSuspects)});
  option(TREESOLVE_FIELD(estimates), options.estimates,
         {"FILE.csv", "Write each unknown's value, standard error and state"});
  option(TREESOLVE_FIELD(residuals), options.residuals,
         {"FILE.csv", "Write how well each row fits, and what fault would show in it"});

  option(TREESOLVE_FIELD(wire), options.wire,
         {"f64|f32|q16|q8", "Precision of the numbers in messages (default f64)"});
  option(TREESOLVE_FIELD(disperse_error), options.injection.disperse,
         {"M", "Add an error of norm M to each message down", is_error_norm, error_norm_rule});
  option(TREESOLVE_FIELD(pool_error), options.injection.pool,
         {"M", "Add an error of norm M to each message up", is_error_norm, error_norm_rule});
  option(TREESOLVE_FIELD(error_model), options.injection.model,
         {"NAME",
          "sphere (default): a random direction; gaussian: M is the\n"
          "root-mean-square norm; bias: one fixed vector a node"});
  option(TREESOLVE_FIELD(error_nodes), options.injection.nodes,
         {"A,B", "The nodes that add errors (default all)"});
  option(TREESOLVE_FIELD(seed), options.injection.seed, {"S", "Seeds the errors (default {})"});

  option(TREESOLVE_FIELD(patience), options.patience_seconds,
         {"SECONDS", "Take a node for lost once it is silent this long (default {:g})",
          [](double seconds) { return seconds >= kLeastPatience && seconds <= kMostPatience; },
          "must be from 0.1 to 3600 seconds"});
  option(TREESOLVE_FIELD(grace), options.grace_seconds,
         {"SECONDS", "Wait this long for a lost node (default {:g})",
          [](double seconds) { return seconds >= 0; }, "must be 0 or more seconds"});
  option(TREESOLVE_FIELD(on_loss), options.on_loss,
         {"continue|fail", "Then go on without it (default), or fail"});
  option(TREESOLVE_FIELD(exclude), options.exclude,
         {"A,B", "Leave out nodes, or rows given as NODE:ID or ID"});

  option(TREESOLVE_FIELD(settle), options.settle_seconds,
         {"SECONDS",
          "In a watch, wait until no reading has changed for this long,\n"
          "but at most ten times as long (default {:g})",
          [](double seconds) { return std::isfinite(seconds) && seconds >= 0; },
          "must be 0 or more seconds"});
}

// The flag of the option that `options` holds at this address. It lasts as long as the program.
const std::string& FlagAt(const SolveOptions& options, const void* member);

// How a message spells an option: Flag(&SolveOptions::damp) is "--damp". Injected errors go by the
// members of Injection: Flag(&Injection::pool) is "--pool-error".
template <typename T, typename Group>
const std::string& Flag(T Group::*member) {
  const SolveOptions options;
  if constexpr (std::is_same_v<Group, Injection>) {
    return FlagAt(options, &(options.injection.*member));
  } else {
    return FlagAt(options, &(options.*member));
  }
}

// The flags to name in a message about `has_common_bound` and about `wants_std_errors`.
const std::string& CommonBoundFlag(const FitOptions& options);
const std::string& StdErrorsFlag(const FitOptions& options);

// Why these bounds cannot be used, as a phrase that names the unknown, or empty if they can.
std::string FaultOf(const UnknownBounds& bounds);

// Brings each value within the bounds.
void Clamp(const SolveOptions& options, std::span<double> values);

// The first option that only the paper's method takes under `auto`, as in "--omega", or null.
const char* KaczmarzOption(const SolveOptions& options);

// Whether the method is qr, or is `auto` and free to choose qr.
bool MayFactor(const SolveOptions& options);

// Whether the method projects onto the equations, and so minimises nothing.
inline bool Projects(Method method) {
  return method == Method::kKaczmarz || method == Method::kKaczmarzCg;
}

// Throws bad input for a value out of range, or an option that the method cannot honour.
void CheckOptions(const SolveOptions& options);

}  // namespace treesolve
