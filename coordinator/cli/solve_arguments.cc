#include "coordinator/cli/solve_arguments.h"

#include <fmt/core.h>

#include <algorithm>

#include "common/base/error.h"
#include "common/io/vector_file.h"
#include "coordinator/cli/bounds_file.h"
#include "coordinator/cli/setters.h"

namespace treesolve {
namespace {

Setter IntoOmega(SolveOptions& options) {
  return [&options](const std::string& text) {
    options.find_omega = text == "auto";
    if (options.find_omega) return;
    try {
      Into(options.omega)(text);
    } catch (const Error& error) {
      throw BadInput(fmt::format("{}, nor is it auto", error.what()));
    }
  };
}

// An option whose type has an overload here is given as a file.
void ReadInto(std::optional<NamedVector>& vector, const std::filesystem::path& path) {
  vector = ReadVector(path);
}

void ReadInto(std::vector<UnknownBounds>& bounds, const std::filesystem::path& path) {
  bounds = ReadBounds(path);
}

// For a switch whose flag names the file that takes the result.
Setter IntoOutput(bool& is_wanted, std::filesystem::path& path) {
  return [&](const std::string& text) {
    Into(path)(text);
    is_wanted = true;
  };
}

template <typename T>
concept GivenAsFile = requires(T option) {
  ReadInto(option, {});
};

}  // namespace

std::vector<Argument> SolveArguments::Arguments() {
  std::vector<Argument> all;
  ForEachOption(options_, [&]<typename T>(auto, T& option, const OptionSpec& spec) {
    if (!spec.flag.empty()) return;
    const std::string& flag = FlagAt(options_, &option);
    Setter set;
    if constexpr (GivenAsFile<T>) {
      set = Into(files_[flag]);
    } else if constexpr (std::is_same_v<T, bool>) {
      set = spec.value_name.empty() ? Into(option) : IntoOutput(option, files_[flag]);
    } else {
      set = flag == Flag(&SolveOptions::omega) ? IntoOmega(options_) : Into(option);
    }
    std::string help = spec.help;
    if constexpr (Plain<T>) help = fmt::format(fmt::runtime(spec.help), option);
    all.push_back({flag, spec.value_name, help, [this, flag, set](const std::string& text) {
                     given_.insert(flag);
                     set(text);
                   }});
  });
  return all;
}

Argument SolveArguments::PatienceArgument() {
  const std::vector<Argument> all = Arguments();
  return *std::ranges::find(all, Flag(&SolveOptions::patience_seconds), &Argument::name);
}

SolveOptions SolveArguments::Read() const {
  const std::string& disperse = Flag(&Injection::disperse);
  const std::string& pool = Flag(&Injection::pool);
  for (const std::string& flag :
       {Flag(&Injection::model), Flag(&Injection::nodes), Flag(&Injection::seed)}) {
    if (!given_.contains(flag) || given_.contains(disperse) || given_.contains(pool)) continue;
    throw BadInput(fmt::format("{} describes injected errors, and there are none: add {} M or {} M",
                               flag, disperse, pool));
  }
  SolveOptions options = options_;
  ForEachOption(options, [&]<typename T>(auto, T& option, const OptionSpec&) {
    if constexpr (GivenAsFile<T>) {
      const std::filesystem::path& path = file(FlagAt(options, &option));
      if (!path.empty()) ReadInto(option, path);
    }
  });
  CheckOptions(options);
  return options;
}

}  // namespace treesolve
