#include "common/rpc/wire.h"

#include <fmt/core.h>
#include <google/protobuf/io/coded_stream.h>
#include <grpcpp/support/proto_buffer_reader.h>

#include <algorithm>
#include <bit>
#include <climits>
#include <cstring>
#include <span>
#include <string>
#include <vector>

#include "common/error.h"
#include "common/rpc/conversions.h"
#include "common/rpc/protocol.h"
#include "treesolve/v1/node.pb.h"

namespace treesolve {
namespace {

using google::protobuf::MessageLite;
using google::protobuf::io::CodedInputStream;
using google::protobuf::io::CodedOutputStream;

static_assert(std::endian::native == std::endian::little, "numbers are sent as they lie in memory");

constexpr size_t kChunkBytes = size_t{256} << 10;

// Field 1, delimited by its length. We write and read `values` ourselves, to save protobuf's copy.
constexpr uint8_t kValuesTag = 1 << 3 | 2;
static_assert(v1::Dispersal::kValuesFieldNumber == 1 && v1::Pooling::kValuesFieldNumber == 1);

Error Unparsable(const MessageLite& proto) {
  return BadInput(fmt::format("a message is not a valid {}", proto.GetTypeName()));
}

void CheckPayloadSize(const Payload& payload, size_t more_bytes) {
  const size_t bytes =
      std::span(payload.values).size_bytes() + std::span(payload.indices).size_bytes() + more_bytes;
  if (bytes <= kMaxPayloadBytes) return;
  throw Error(ErrorKind::kLimit,
              fmt::format("a round's message is past the limit of {} GiB", kMaxPayloadBytes >> 30));
}

grpc::ByteBuffer Serialize(const MessageLite& proto, std::span<const double> values = {}) {
  const auto length = static_cast<uint32_t>(values.size_bytes());
  const size_t front = length == 0 ? 0 : 1 + CodedOutputStream::VarintSize32(length) + length;
  const size_t rest = proto.ByteSizeLong();
  if (front + rest > INT_MAX) {
    throw Error(ErrorKind::kLimit, fmt::format("a {} is too long to send", proto.GetTypeName()));
  }
  grpc_slice raw = grpc_slice_malloc(front + rest);
  uint8_t* out = GRPC_SLICE_START_PTR(raw);
  if (length > 0) {
    *out = kValuesTag;
    out = CodedOutputStream::WriteVarint32ToArray(length, out + 1);
    std::memcpy(out, values.data(), length);
    out += length;
  }
  proto.SerializeWithCachedSizesToArray(out);
  const grpc::Slice slice(raw, grpc::Slice::STEAL_REF);
  return {&slice, 1};
}

template <typename Proto, typename Message>
grpc::ByteBuffer EncodeWhole(const Message& message) {
  Proto proto;
  ToProto(message, proto);
  return Serialize(proto);
}

template <typename Proto, typename Message>
Message DecodeWhole(grpc::ByteBuffer& bytes) {
  Proto proto;
  grpc::ProtoBufferReader reader(&bytes);
  if (!reader.status().ok() || !proto.ParseFromZeroCopyStream(&reader)) throw Unparsable(proto);
  Message message;
  FromProto(proto, message);
  return message;
}

// Removes and returns as much of the front of `numbers` as fits in `bytes`.
template <typename Number>
std::span<const Number> Take(std::span<const Number>& numbers, size_t bytes) {
  const auto front = numbers.first(std::min(numbers.size(), bytes / sizeof(Number)));
  numbers = numbers.subspan(front.size());
  return front;
}

template <typename Proto, typename Message>
uint64_t EncodeRound(const Message& message, uint64_t round, Chunks& chunks) {
  CheckPayloadSize(message.payload, 0);
  std::span<const double> values = message.payload.values;
  std::span<const int32_t> indices = message.payload.indices;
  Proto proto;
  ToProto(message, proto);
  uint64_t bytes = 0;
  for (bool more = true; more; proto.Clear()) {
    const auto some_values = Take(values, kChunkBytes);
    const auto some_indices = Take(indices, kChunkBytes - some_values.size_bytes());
    more = !values.empty() || !indices.empty();
    if (!some_indices.empty()) proto.set_indices(some_indices.data(), some_indices.size_bytes());
    proto.set_round(round);
    proto.set_more(more);
    bytes += chunks.emplace_back(Serialize(proto, some_values)).Length();
  }
  return bytes;
}

// Makes room for `bytes` more at the end of `numbers`, and returns it.
template <typename Number>
void* Extend(std::vector<Number>& numbers, size_t bytes, const char* field) {
  if (bytes % sizeof(Number) != 0) {
    throw BadInput(fmt::format("a message has {} bytes of {}, which is not a multiple of {}", bytes,
                               field, sizeof(Number)));
  }
  const size_t start = numbers.size();
  numbers.resize(start + bytes / sizeof(Number));
  return numbers.data() + start;
}

template <typename Number>
void Append(std::vector<Number>& numbers, const std::string& bytes, const char* field) {
  if (bytes.empty()) return;
  std::memcpy(Extend(numbers, bytes.size(), field), bytes.data(), bytes.size());
}

// Appends the chunk's numbers to `payload`, and leaves its other fields in `proto`.
template <typename Proto>
void ParseChunk(grpc::ByteBuffer& chunk, Proto& proto, Payload& payload) {
  grpc::ProtoBufferReader reader(&chunk);
  if (!reader.status().ok()) throw Unparsable(proto);
  CodedInputStream in(&reader);
  const size_t values_before = payload.values.size();
  if (in.ExpectTag(kValuesTag)) {
    int length = 0;
    if (!in.ReadVarintSizeAsInt(&length) || static_cast<size_t>(length) > chunk.Length()) {
      throw Unparsable(proto);
    }
    CheckPayloadSize(payload, length);
    if (length > 0 && !in.ReadRaw(Extend(payload.values, length, "values"), length)) {
      throw Unparsable(proto);
    }
  }
  if (!proto.MergeFromCodedStream(&in) || !in.ConsumedEntireMessage()) throw Unparsable(proto);
  // Protobuf lets fields come in any order, and the last of two win.
  if (!proto.values().empty()) payload.values.resize(values_before);
  CheckPayloadSize(payload, proto.values().size() + proto.indices().size());
  Append(payload.values, proto.values(), "values");
  Append(payload.indices, proto.indices(), "indices");
}

}  // namespace

grpc::ByteBuffer EncodeEmpty() {
  const grpc::Slice nothing;
  return {&nothing, 1};
}

grpc::ByteBuffer Encode(const OpenRequest& request) {
  return EncodeWhole<v1::OpenRequest>(request);
}

grpc::ByteBuffer Encode(const OpenReply& reply) { return EncodeWhole<v1::OpenReply>(reply); }

OpenRequest DecodeOpenRequest(grpc::ByteBuffer& bytes) {
  return DecodeWhole<v1::OpenRequest, OpenRequest>(bytes);
}

OpenReply DecodeOpenReply(grpc::ByteBuffer& bytes) {
  return DecodeWhole<v1::OpenReply, OpenReply>(bytes);
}

uint64_t Encode(const Dispersal& down, uint64_t round, Chunks& chunks) {
  return EncodeRound<v1::Dispersal>(down, round, chunks);
}

uint64_t Encode(const Pooling& up, uint64_t round, Chunks& chunks) {
  return EncodeRound<v1::Pooling>(up, round, chunks);
}

template <typename Proto, typename Message>
bool Assembler::AddChunk(grpc::ByteBuffer& chunk, Message& message) {
  if (!midway_) {
    message.payload.values.clear();
    message.payload.indices.clear();
  }
  Proto proto;
  ParseChunk(chunk, proto, message.payload);
  if (proto.round() != rounds_ + 1) {
    throw BadInput(fmt::format("a message of round {} came when round {} was due", proto.round(),
                               rounds_ + 1));
  }
  if (!midway_) FromProto(proto, message);
  midway_ = proto.more();
  if (!midway_) ++rounds_;
  return !midway_;
}

bool Assembler::Add(grpc::ByteBuffer& chunk, Dispersal& down) {
  return AddChunk<v1::Dispersal>(chunk, down);
}

bool Assembler::Add(grpc::ByteBuffer& chunk, Pooling& up) {
  return AddChunk<v1::Pooling>(chunk, up);
}

}  // namespace treesolve
