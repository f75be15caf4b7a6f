#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "coordinator/cli/command.h"

namespace treesolve {

// What a command line asks for: a command to run, or else text to print, as `--help` does.
struct Request {
  Command* command = nullptr;
  std::string text;
};

// Reads the words after the program's name, and sets the chosen command's arguments. Throws bad
// input for a mistake in usage.
Request ParseCommandLine(std::span<const std::unique_ptr<Command>> commands,
                         const std::vector<std::string>& words);

}  // namespace treesolve
