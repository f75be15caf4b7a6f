#pragma once

#include <string>
#include <string_view>

namespace treesolve {

// Text in Unicode's compatibility form, NFKD. What is not UTF-8 comes back as it is.

// With case folded and invisible characters dropped.
std::string CaseFolded(std::string_view text);

std::string WithoutAccents(std::string_view text);

}  // namespace treesolve
