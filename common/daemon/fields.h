#pragma once

#include <grpcpp/support/byte_buffer.h>

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

// Small protobuf messages, by the numbers of their fields. Generated code for gRPC's standard
// services would clash with the copy in any program that embeds a node and has them too.

namespace treesolve {

struct Fields {
  std::map<int, uint64_t> numbers;
  std::map<int, std::string> texts;  // Strings, bytes and messages.
};

// Returns nothing for a message that is malformed or long.
std::optional<Fields> ParseFields(const grpc::ByteBuffer& message);

// A message is its fields, one after another.
std::string NumberField(int field, uint64_t value);
std::string TextField(int field, std::string_view text);

grpc::ByteBuffer ToBuffer(const std::string& message);

}  // namespace treesolve
