#include "coordinator/cli/web_arguments.h"

namespace treesolve {

std::vector<Argument> WebArguments::Arguments() { return {}; }

bool WebArguments::Check() const { return false; }

std::unique_ptr<Outlet> WebArguments::Start(const Board&, const Metrics&) const { return {}; }

}  // namespace treesolve
