#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>

#include "common/model/equations.h"
#include "common/model/row_changes.h"

namespace treesolve {

// The part of a row that changes often.
struct RowValues {
  std::optional<Complex> reading;
  std::optional<StatedSigma> sigma;
  bool is_expired = false;

  // NaN takes the reading away.
  void SetReading(Complex value);
  void Expire();
  bool operator==(const RowValues&) const = default;
};

// Throws bad input for equations that no solve could use.
void CheckRange(const Equations& equations);

// Equations whose readings and sigmas can be set in time that does not grow with their number. New
// values wait beside the last immutable revision, one for each row at most, until Fold makes the
// next.
class RowTable {
 public:
  // A row's place among all rows, whether in use or waiting.
  using Slot = size_t;
  using NewValues = std::map<Slot, RowValues>;

  explicit RowTable(std::shared_ptr<const Equations> equations);

  uint64_t revision() const { return revision_; }
  const FileNotes& notes() const { return base_->notes; }

  // The first call makes the index.
  std::optional<Slot> Find(const std::string& id);
  RowValues ValuesOf(Slot slot) const;
  // Whether CheckRange would pass the row with these values.
  bool IsInRange(Slot slot, const RowValues& values) const;
  // What a well-formed update alters. Nothing if it takes ApplyChanges to tell, because it sets
  // more than values or may have to be refused.
  std::optional<NewValues> Plan(const RowChanges& changes);

  // As one revision.
  void Set(const NewValues& values);
  void SetNotes(FileNotes notes);

  std::shared_ptr<const Equations> Fold();

 private:
  struct Place {
    bool is_waiting = false;
    size_t index = 0;  // Among the waiting rows, or else among those in use.
  };
  Place PlaceOf(Slot slot) const;
  std::string IdOf(Slot slot) const;
  bool KeepsShape() const;
  Equations Patched() const;
  Equations Rebuilt() const;

  std::shared_ptr<const Equations> base_;
  uint64_t revision_;
  NewValues pending_;
  std::unordered_map<std::string, Slot> slots_;
};

}  // namespace treesolve
