#include "common/io/similar_names.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "common/base/text.h"
#include "common/io/unicode.h"
#include "common/io/warning.h"

namespace treesolve {
namespace {

// A gap still counts between digits, because cell_1_11 is not cell_11_1.
std::string Skeleton(std::string_view name) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  std::string skeleton;
  bool after_gap = false;
  for (const char c : CaseFolded(name)) {
    const bool gap = c == '_' || c == ' ' || (c >= '\t' && c <= '\r');
    if (after_gap && is_digit(c) && !skeleton.empty() && is_digit(skeleton.back())) skeleton += ' ';
    if (!gap) skeleton += c;
    after_gap = gap;
  }
  return skeleton;
}

}  // namespace

std::vector<std::pair<size_t, size_t>> FindSimilarNames(const std::vector<std::string>& names) {
  // Such are the unknowns of Matrix Market, of which there may be millions.
  const auto is_number = [](const std::string& name) {
    return std::ranges::all_of(name, [](char c) { return c >= '0' && c <= '9'; });
  };
  if (std::ranges::all_of(names, is_number)) return {};
  // Sorting hashes costs 16 bytes a name, where a map of skeletons would copy millions of them.
  std::vector<std::pair<size_t, size_t>> hashes;
  hashes.reserve(names.size());
  for (size_t i = 0; i < names.size(); ++i) {
    hashes.emplace_back(std::hash<std::string>()(Skeleton(names[i])), i);
  }
  std::ranges::sort(hashes);

  std::vector<std::pair<size_t, size_t>> pairs;
  for (size_t run = 0, i = 1; i < hashes.size(); ++i) {
    if (hashes[i].first != hashes[run].first) run = i;
    const std::string& first = names[hashes[run].second];
    const std::string& later = names[hashes[i].second];
    if (run != i && first != later && Skeleton(first) == Skeleton(later)) {
      pairs.emplace_back(hashes[run].second, hashes[i].second);
    }
  }
  std::ranges::sort(pairs);
  return pairs;
}

std::string HintOfSimilar(std::string_view name, const std::vector<std::string>& names) {
  const auto like = std::ranges::find(names, Skeleton(name), Skeleton);
  if (like == names.end()) return "";
  return fmt::format("; {} differs from it only in capitals, spacing or Unicode form",
                     Quoted(*like));
}

void WarnOfSimilarNames(std::string_view where, const std::vector<std::string>& names) {
  constexpr size_t kMostShown = 5;
  const auto pairs = FindSimilarNames(names);
  for (size_t i = 0; i < std::min(pairs.size(), kMostShown); ++i) {
    Warn(
        fmt::format("{}: {} and {} differ only in capitals, spacing or Unicode form, and are kept "
                    "apart; spell them alike if they mean the same",
                    where, Quoted(names[pairs[i].first]), Quoted(names[pairs[i].second])));
  }
  if (pairs.size() <= kMostShown) return;
  Warn(fmt::format("{}: the same goes for {} of names", where,
                   Counted(pairs.size() - kMostShown, "more pair")));
}

}  // namespace treesolve
