#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace treesolve {

// Numbers distinct names as they first come. It is for tables of millions, where each lookup waits
// for memory: a short name lies in its slot, and the slot can be fetched ahead.
class NameLookup {
 public:
  static constexpr int32_t kAbsent = -1;

  NameLookup() = default;
  // The names must be distinct. They are numbered in order.
  explicit NameLookup(std::vector<std::string> names);

  // Starts to fetch the name's slot, and gives what the other calls take as `hash`.
  uint64_t Prefetch(std::string_view name) const;
  int32_t Find(std::string_view name, uint64_t hash) const;
  // The name's number, which is the next one if the name is new.
  int32_t Add(std::string_view name, uint64_t hash);

  size_t size() const { return names_.size(); }
  const std::string& name(int32_t number) const { return names_[number]; }
  std::vector<std::string> TakeNames() && { return std::move(names_); }

 private:
  // A short name, with its length; or the hash of a long one, with a length that no short one has.
  struct Key {
    uint64_t head = 0;
    uint32_t tail = 0;

    bool operator==(const Key&) const = default;
  };
  struct Slot {
    uint64_t head = 0;
    uint32_t tail = 0;
    int32_t number = kAbsent;
  };

  static Key KeyOf(std::string_view name, uint64_t hash);
  size_t PlaceOf(std::string_view name, uint64_t hash) const;
  void Reindex();

  std::vector<Slot> slots_ = std::vector<Slot>(64);
  std::vector<std::string> names_;
};

}  // namespace treesolve
