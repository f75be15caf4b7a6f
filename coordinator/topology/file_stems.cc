#include "coordinator/topology/file_stems.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "common/base/text.h"
#include "common/io/unicode.h"

namespace treesolve {
namespace {

constexpr size_t kLongestStem = 60;

// Windows takes these for devices, whatever follows a dot.
bool IsDevice(const std::string& stem) {
  const std::string lower = AsciiLowercase(stem);
  return lower == "con" || lower == "prn" || lower == "aux" || lower == "nul" ||
         (lower.size() == 4 && (lower.starts_with("com") || lower.starts_with("lpt")) &&
          lower[3] >= '0' && lower[3] <= '9');
}

std::string SafeStem(const std::string& name) {
  std::string stem;
  for (const char c : WithoutAccents(name)) {
    if (IsAsciiAlphanumeric(c) || c == '_') {
      stem += c;
    } else if (!stem.empty() && !stem.ends_with('-')) {
      stem += '-';
    }
  }
  stem.resize(std::min(stem.size(), kLongestStem));
  if (stem.ends_with('-')) stem.pop_back();
  if (stem.empty()) return "node";
  return IsDevice(stem) ? "node-" + stem : stem;
}

}  // namespace

std::vector<std::string> FileStems(const std::vector<std::string>& names,
                                   std::span<const std::string_view> endings) {
  std::unordered_set<std::string> taken;
  const auto take = [&](const std::string& stem) {
    const std::string lower = AsciiLowercase(stem);
    const auto is_taken = [&](std::string_view end) {
      return taken.contains(lower + std::string(end));
    };
    if (std::ranges::any_of(endings, is_taken)) return false;
    for (const std::string_view end : endings) taken.insert(lower + std::string(end));
    return true;
  };
  std::vector<std::string> stems(names.size());
  // A name that is safe as it stands has the first claim.
  for (size_t i = 0; i < names.size(); ++i) {
    if (SafeStem(names[i]) == names[i] && take(names[i])) stems[i] = names[i];
  }
  for (size_t i = 0; i < names.size(); ++i) {
    if (!stems[i].empty()) continue;
    const std::string stem = stems[i] = SafeStem(names[i]);
    for (size_t number = i + 1; !take(stems[i]); ++number)
      stems[i] = fmt::format("{}-{}", stem, number);
  }
  return stems;
}

}  // namespace treesolve
