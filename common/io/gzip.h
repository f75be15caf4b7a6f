#pragma once

#include <string>
#include <string_view>

namespace treesolve {

// The contents of a .gz file that holds `bytes`.
std::string Gzip(std::string_view bytes);

}  // namespace treesolve
