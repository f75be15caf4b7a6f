#include "coordinator/cli/solve_arguments.h"

#include <fmt/core.h>

#include "common/io/vector_file.h"
#include "coordinator/cli/setters.h"

namespace treesolve {

std::vector<Argument> SolveArguments::Arguments() {
  std::vector<std::pair<std::string, Method>> methods;
  for (const Method method :
       {Method::kAuto, Method::kKaczmarz, Method::kKaczmarzCg, Method::kCgls, Method::kQr}) {
    methods.emplace_back(Name(method), method);
  }
  return {
      {"--method", "NAME", "auto (default), kaczmarz, kaczmarz-cg, cgls or qr",
       OneOf(options_.method, methods)},
      {"--omega", "W", "Relaxation of the Kaczmarz methods (default 1)", Into(options_.omega)},
      {"--update", "rows|block",
       "Project on a node's rows in turn, or on all at once\n"
       "(default rows for kaczmarz, block for kaczmarz-cg)",
       OneOf(options_.update, {{"rows", Update::kRows}, {"block", Update::kBlock}})},
      {"--tolerance", "T",
       fmt::format("Relative error in x to aim for (default {:g})", options_.tolerance),
       Into(options_.tolerance)},
      {"--max-rounds", "N", fmt::format("Stop after N rounds (default {})", options_.max_rounds),
       Into(options_.max_rounds)},
      {"--x0", "FILE", "The start, as .csv or .mtx (default 0)", Into(x0_path_)},
      {"--damp", "L", "Minimise |Ax - b|^2 + L^2 |x - x0|^2", Into(options_.damp)},
      {"--lower", "V", "Keep every unknown at or above V", Into(options_.lower)},
      {"--upper", "V", "Keep every unknown at or below V", Into(options_.upper)},
      {"--std-errors", "", "Give each unknown's standard error", Into(options_.std_errors)},
  };
}

SolveOptions SolveArguments::Read() const {
  SolveOptions options = options_;
  if (!x0_path_.empty()) options.x0 = ReadVector(x0_path_);
  CheckOptions(options);
  return options;
}

}  // namespace treesolve
