#include "common/io/name_lookup.h"

#include <absl/hash/hash.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "common/base/huge_pages.h"

namespace treesolve {
namespace {

constexpr size_t kLongestInline = 11;

uint64_t HashOf(std::string_view name) { return absl::Hash<std::string_view>()(name); }

}  // namespace

NameLookup::NameLookup(std::vector<std::string> names) : names_(std::move(names)) { Reindex(); }

NameLookup::Key NameLookup::KeyOf(std::string_view name, uint64_t hash) {
  if (name.size() > kLongestInline) return {hash, UINT32_MAX};
  std::array<char, kLongestInline + 1> bytes{};
  std::ranges::copy(name, bytes.begin());
  bytes.back() = static_cast<char>(name.size());
  Key key;
  std::memcpy(&key.head, bytes.data(), sizeof key.head);
  std::memcpy(&key.tail, bytes.data() + sizeof key.head, sizeof key.tail);
  return key;
}

uint64_t NameLookup::Prefetch(std::string_view name) const {
  const uint64_t hash = HashOf(name);
  __builtin_prefetch(&slots_[hash & (slots_.size() - 1)]);
  return hash;
}

size_t NameLookup::PlaceOf(std::string_view name, uint64_t hash) const {
  const Key key = KeyOf(name, hash);
  for (size_t place = hash;; ++place) {
    place &= slots_.size() - 1;
    const Slot& slot = slots_[place];
    if (slot.number == kAbsent) return place;
    if (Key{slot.head, slot.tail} != key) continue;
    if (name.size() <= kLongestInline || names_[slot.number] == name) return place;
  }
}

int32_t NameLookup::Find(std::string_view name, uint64_t hash) const {
  return slots_[PlaceOf(name, hash)].number;
}

int32_t NameLookup::Add(std::string_view name, uint64_t hash) {
  Slot& slot = slots_[PlaceOf(name, hash)];
  if (slot.number != kAbsent) return slot.number;
  const auto number = static_cast<int32_t>(names_.size());
  const Key key = KeyOf(name, hash);
  slot = {key.head, key.tail, number};
  names_.emplace_back(name);
  if (2 * names_.size() > slots_.size()) Reindex();
  return number;
}

void NameLookup::Reindex() {
  constexpr size_t kAhead = 16;
  const size_t count = std::max(slots_.size(), std::bit_ceil(2 * names_.size()));
  slots_ = std::vector<Slot>();
  slots_.reserve(count);
  // Otherwise each fetch would first wait for its page's address.
  AskForHugePages(slots_.data(), count * sizeof(Slot));
  slots_.resize(count);
  for (size_t number = 0; number < names_.size(); ++number) {
    if (number + kAhead < names_.size()) Prefetch(names_[number + kAhead]);
    const uint64_t hash = HashOf(names_[number]);
    const Key key = KeyOf(names_[number], hash);
    slots_[PlaceOf(names_[number], hash)] = {key.head, key.tail, static_cast<int32_t>(number)};
  }
}

}  // namespace treesolve
