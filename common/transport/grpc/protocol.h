#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>

// The numbers and names that node.proto states in its comments.

namespace treesolve {

inline constexpr uint32_t kProtocolVersion = 1;

inline constexpr const char* kSolveIdKey = "treesolve-solve-id";
inline constexpr size_t kMaxSolveIdBytes = 64;

inline constexpr const char* kPatienceKey = "treesolve-patience-ms";
inline constexpr const char* kTokenKey = "treesolve-token";

// It stands in the address, and not in a field of its own, so that an older node passes it on.
inline constexpr const char* kAddressOfJoiner = "joins.upgrade-its-parent.invalid:1";

// How long an opened solve waits for its streams.
inline constexpr std::chrono::seconds kLease{10};

// Rounds come in small chunks; the largest requests are updates, and an Open with a huge tree.
inline constexpr int kMaxRequestBytes = 64 << 20;

// For the numbers in one chunk, and in all the chunks of one message.
inline constexpr size_t kMaxChunkBytes = size_t{1} << 20;
inline constexpr size_t kMaxPayloadBytes = size_t{2} << 30;

}  // namespace treesolve
