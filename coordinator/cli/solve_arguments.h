#pragma once

#include <filesystem>
#include <map>
#include <set>

#include "coordinator/cli/command.h"
#include "coordinator/model/options.h"

namespace treesolve {

// The options of a solve, as arguments.
class SolveArguments {
 public:
  std::vector<Argument> Arguments();

  // Reads the files that options name, and throws bad input for options that do not go together.
  SolveOptions Read() const;

  // Only `--patience`, for a command that talks to nodes but takes no other option of a solve.
  Argument PatienceArgument();

  // The file that an option names, or an empty path.
  const std::filesystem::path& file(const std::string& flag) const { return files_.at(flag); }

 private:
  SolveOptions options_;
  std::set<std::string> given_;
  std::map<std::string, std::filesystem::path> files_;
};

}  // namespace treesolve
