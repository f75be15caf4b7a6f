#include <treesolve/solve.h>

#include "api/boundary.h"
#include "common/base/logging.h"
#include "common/base/text.h"
#include "common/io/number.h"
#include "common/transport/grpc/dial.h"
#include "coordinator/fleet/certs/certs_folder.h"
#include "coordinator/recovery/recover.h"
#include "coordinator/topology/network_file.h"
#include "coordinator/views/json.h"

namespace treesolve::api {
namespace {

constexpr bool IsSame(auto inner, auto outer) {
  return static_cast<int>(inner) == static_cast<int>(outer);
}

// Copy casts these two enumerations.
static_assert(IsSame(treesolve::Status::kConverged, Status::kConverged) &&
              IsSame(treesolve::Status::kStopped, Status::kStopped) &&
              IsSame(treesolve::Status::kDiverged, Status::kDiverged) &&
              IsSame(treesolve::Status::kPartial, Status::kPartial));
static_assert(IsSame(treesolve::Answer::kExact, Answer::kExact) &&
              IsSame(treesolve::Answer::kLeastSquares, Answer::kLeastSquares) &&
              IsSame(treesolve::Answer::kWeighted, Answer::kWeighted));

// Copies an option inwards or a result outwards. The two sides differ only in the ways below, so a
// member that the installed header lacks, or has with an unsuitable type, does not compile.
template <typename To, typename From>
void Copy(const From& from, To& to, const std::string& name) {
  if constexpr (std::is_same_v<To, From>) {
    to = from;
  } else if constexpr (Optional<From>) {
    if (from) Copy(*from, to, name);
  } else if constexpr (Optional<To>) {
    Copy(from, to.emplace(), name);
  } else if constexpr (List<From>) {
    for (const auto& item : from) Copy(item, to.emplace_back(), name);
  } else if constexpr (Choice<To>) {
    to = Choose(from, ChoicesOf(to), "the " + name + " ");
  } else if constexpr (std::is_enum_v<To>) {
    to = static_cast<To>(from);
  } else if constexpr (Choice<From>) {
    to = Name(from);
  } else {
    ForEachField(from, [&](auto field, const auto& value, auto...) {
      Copy(value, field.in(to), field.name);
    });
  }
}

void Copy(const std::map<std::string, Complex>& from, std::optional<NamedVector>& to,
          const std::string& name) {
  if (!from.empty()) to.emplace().source = name;
  for (const auto& [unknown, value] : from) {
    if (!IsFinite(value)) throw BadInput(name + ": " + Quoted(unknown) + " is not finite");
    to->names.push_back(unknown);
    to->values.push_back(value);
  }
}

void Copy(const std::vector<UnknownBounds>& from, std::vector<treesolve::UnknownBounds>& to,
          const std::string& /*name*/) {
  for (const auto& [unknown, lower, upper] : from) to.push_back({unknown, lower, upper});
}

}  // namespace

Result Solve(const std::string& network_file, const SolveOptions& options) {
  return AcrossBoundary([&] {
    treesolve::SolveOptions internal;
    ForEachOption(internal, [&](auto field, auto& option, const OptionSpec&) {
      Copy(field.in(options), option, field.name);
    });
    if (options.fail_on_loss) internal.on_loss = OnLoss::kFail;
    const Tree tree = ReadNetworkFile(network_file, Addresses::kRequired).tree;
    const auto dialer =
        MakeGrpcDialer(ReadSecurity(CoordinatorFolder(options.tls), options.insecure));
    const Summary summary = SolveThroughLosses(
        *dialer, tree, internal, {.on_round = {}, .interrupted = options.interrupted},
        [](const std::string& notice) { Log(LogLevel::kWarning, notice); });
    Result result;
    Copy(summary, result, "result");
    result.json = SummaryJson(summary);
    return result;
  });
}

}  // namespace treesolve::api
