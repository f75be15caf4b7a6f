#pragma once

#include <memory>

#include "coordinator/cli/command.h"

// Each command has a file of its own, and a place in the list in main.cc.

namespace treesolve {

std::unique_ptr<Command> MakeDemoCommand();
std::unique_ptr<Command> MakeExampleCommand();
std::unique_ptr<Command> MakeSplitCommand();
std::unique_ptr<Command> MakeCertsCommand();
std::unique_ptr<Command> MakeComposeCommand();
std::unique_ptr<Command> MakeUpCommand();
std::unique_ptr<Command> MakeStatusCommand();
std::unique_ptr<Command> MakeSolveCommand();
std::unique_ptr<Command> MakeAnalyzeCommand();
std::unique_ptr<Command> MakePushCommand();
std::unique_ptr<Command> MakeServeCommand();

}  // namespace treesolve
