#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/scalars.h"

namespace treesolve {

inline constexpr size_t kMaxPayloadBytes = size_t{1} << 20;

// One name and value in a payload.
struct PayloadEntry {
  enum class Role {
    kReading,   // Meant for a row.
    kMetadata,  // Such as `time`: it is a reading only if a row has that id.
    kNoNumber,  // Such as a unit: it is a fault only if a row has that id. Its value is infinite.
  };

  std::string id;
  Complex value;  // NaN for no reading.
  Role role = Role::kReading;
  std::optional<double> time;  // The payload's own, in seconds since 1970.
};

// Reads a number, or JSON: an object, an array of objects, or Telegraf's batch. Each id comes once,
// with its latest value. Throws bad input with the cause.
std::vector<PayloadEntry> ReadPayload(std::string_view topic, std::string_view payload);

}  // namespace treesolve
