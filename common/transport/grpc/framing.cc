#include "common/transport/grpc/framing.h"

#include <fmt/core.h>
#include <google/protobuf/io/coded_stream.h>
#include <grpcpp/support/proto_buffer_reader.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <climits>
#include <cstring>
#include <span>
#include <string>
#include <tuple>
#include <type_traits>
#include <vector>

#include "common/base/error.h"
#include "common/transport/grpc/conversions.h"
#include "common/transport/grpc/list_limits.h"
#include "common/transport/grpc/protocol.h"
#include "common/transport/grpc/update_messages.h"
#include "treesolve/v1/node.pb.h"

namespace treesolve {

// A vector that slices point into. gRPC may release them on any thread, and after the stream ends.
struct LentValues {
  std::vector<double> values;
  std::atomic<int> slices = 0;
};

namespace {

using google::protobuf::MessageLite;
using google::protobuf::io::CodedInputStream;
using google::protobuf::io::CodedOutputStream;

static_assert(std::endian::native == std::endian::little, "numbers are sent as they lie in memory");

// Field 1, delimited by its length. We write and read `values` ourselves, to save protobuf's copy.
constexpr uint8_t kValuesTag = 1 << 3 | 2;
static_assert(v1::Dispersal::kValuesFieldNumber == 1 && v1::Pooling::kValuesFieldNumber == 1);

Error Unparsable(const MessageLite& proto) {
  return BadInput(fmt::format("a message is not a valid {}", proto.GetTypeName()));
}

void CheckPayloadSize(size_t values, size_t indices) {
  if (values * sizeof(double) + indices * sizeof(int32_t) <= kMaxPayloadBytes) return;
  throw Error(ErrorKind::kLimit,
              fmt::format("a round's message is past the limit of {} GiB", kMaxPayloadBytes >> 30));
}

grpc::Slice Serialize(const MessageLite& proto) {
  const size_t size = proto.ByteSizeLong();
  if (size > INT_MAX) {
    throw Error(ErrorKind::kLimit, fmt::format("a {} is too long to send", proto.GetTypeName()));
  }
  grpc_slice raw = grpc_slice_malloc(size);
  std::ignore = proto.SerializeWithCachedSizesToArray(GRPC_SLICE_START_PTR(raw));
  return {raw, grpc::Slice::STEAL_REF};
}

grpc::ByteBuffer InOneSlice(const MessageLite& proto) {
  const grpc::Slice slice = Serialize(proto);
  return {&slice, 1};
}

grpc::Slice Borrow(std::span<double> values, const std::shared_ptr<LentValues>& owner) {
  ++owner->slices;
  const auto release = [](void* held) {
    const std::unique_ptr<std::shared_ptr<LentValues>> lent(
        static_cast<std::shared_ptr<LentValues>*>(held));
    --(*lent)->slices;
  };
  return {values.data(), values.size_bytes(), release, new std::shared_ptr(owner)};
}

// The field `values`, then the fields of `rest`.
grpc::ByteBuffer MakeChunk(std::span<double> values, const std::shared_ptr<LentValues>& owner,
                           const MessageLite& rest) {
  if (values.empty()) return InOneSlice(rest);
  std::array<uint8_t, 6> key{kValuesTag};
  const uint8_t* const end = CodedOutputStream::WriteVarint32ToArray(
      static_cast<uint32_t>(values.size_bytes()), key.data() + 1);
  const std::array slices = {grpc::Slice(key.data(), static_cast<size_t>(end - key.data())),
                             Borrow(values, owner), Serialize(rest)};
  return {slices.data(), slices.size()};
}

template <typename Proto, typename Message>
grpc::ByteBuffer EncodeWhole(const Message& message) {
  Proto proto;
  ToProto(message, proto);
  return InOneSlice(proto);
}

template <typename Proto, typename Message>
Message DecodeWhole(grpc::ByteBuffer& bytes) {
  Proto proto;
  CheckListLimits(bytes, *Proto::descriptor());
  grpc::ProtoBufferReader reader(&bytes);
  if (!reader.status().ok() || !proto.ParseFromZeroCopyStream(&reader)) throw Unparsable(proto);
  Message message;
  FromProto(proto, message);
  return message;
}

// Removes and returns as much of the front of `numbers` as fits in `bytes`.
template <typename Number>
std::span<Number> Take(std::span<Number>& numbers, size_t bytes) {
  const auto front = numbers.first(std::min(numbers.size(), bytes / sizeof(Number)));
  numbers = numbers.subspan(front.size());
  return front;
}

template <typename Number>
size_t CountOf(size_t bytes, const char* field) {
  if (bytes % sizeof(Number) == 0) return bytes / sizeof(Number);
  throw BadInput(fmt::format("a message has {} bytes of {}, which is not a multiple of {}", bytes,
                             field, sizeof(Number)));
}

// Puts the chunk's values at `start`, appends its indices, and leaves its other fields in `proto`.
// Returns the number of values. The vector never shrinks here, since growing it again would zero
// it.
template <typename Proto>
size_t ParseChunk(grpc::ByteBuffer& chunk, size_t start, Proto& proto, Payload& payload) {
  size_t count = 0;
  const auto room_for_values = [&](size_t bytes) {
    count = CountOf<double>(bytes, "values");
    CheckPayloadSize(start + count, payload.indices.size());
    payload.values.resize(std::max(payload.values.size(), start + count));
    return payload.values.data() + start;
  };

  grpc::ProtoBufferReader reader(&chunk);
  if (!reader.status().ok()) throw Unparsable(proto);
  CodedInputStream in(&reader);
  if (in.ExpectTag(kValuesTag)) {
    int bytes = 0;
    if (!in.ReadVarintSizeAsInt(&bytes) || static_cast<size_t>(bytes) > chunk.Length() ||
        (bytes > 0 && !in.ReadRaw(room_for_values(bytes), bytes))) {
      throw Unparsable(proto);
    }
  }
  if (!proto.MergeFromCodedStream(&in) || !in.ConsumedEntireMessage()) throw Unparsable(proto);

  // Protobuf lets fields come in any order, and the last of two win.
  if (const std::string& bytes = proto.values(); !bytes.empty()) {
    std::memcpy(room_for_values(bytes.size()), bytes.data(), bytes.size());
  }
  if (const std::string& bytes = proto.indices(); !bytes.empty()) {
    const size_t before = payload.indices.size();
    const size_t after = before + CountOf<int32_t>(bytes.size(), "indices");
    CheckPayloadSize(start + count, after);
    payload.indices.resize(after);
    std::memcpy(payload.indices.data() + before, bytes.data(), bytes.size());
  }
  return count;
}

}  // namespace

grpc::ByteBuffer EncodeEmpty() {
  const grpc::Slice nothing;
  return {&nothing, 1};
}

grpc::ByteBuffer Encode(const OpenRequest& request) {
  return EncodeWhole<v1::OpenRequest>(request);
}

grpc::ByteBuffer Encode(const OpenReply& reply, bool may_round) {
  v1::OpenReply proto;
  ToProto(reply, proto);
  if (may_round) RoundToLevels(proto);
  return InOneSlice(proto);
}

grpc::ByteBuffer Encode(const Receipt& receipt) { return EncodeWhole<v1::UpdateReply>(receipt); }

RowChanges DecodeUpdateRequest(grpc::ByteBuffer& bytes) {
  return DecodeWhole<v1::UpdateRequest, RowChanges>(bytes);
}

OpenRequest DecodeOpenRequest(grpc::ByteBuffer& bytes) {
  return DecodeWhole<v1::OpenRequest, OpenRequest>(bytes);
}

OpenReply DecodeOpenReply(grpc::ByteBuffer& bytes) {
  return DecodeWhole<v1::OpenReply, OpenReply>(bytes);
}

template <typename Proto, typename Message>
uint64_t Chunker::CutMessage(Message& message, Chunks& chunks) {
  CheckPayloadSize(message.payload.values.size(), message.payload.indices.size());
  Proto proto;
  ToProto(message, proto);
  if (!lent_ || lent_->slices > 0) lent_ = std::make_shared<LentValues>();
  lent_->values.swap(message.payload.values);
  const uint64_t round = std::is_same_v<Message, Notice> ? 0 : ++rounds_;

  std::span<double> values = lent_->values;
  std::span<const int32_t> indices = message.payload.indices;
  uint64_t bytes = 0;
  for (bool more = true; more; proto.Clear()) {
    const auto some_values = Take(values, chunk_bytes_);
    const auto some_indices = Take(indices, chunk_bytes_ - some_values.size_bytes());
    more = !values.empty() || !indices.empty();
    if (!some_indices.empty()) proto.set_indices(some_indices.data(), some_indices.size_bytes());
    proto.set_round(round);
    proto.set_more(more);
    bytes += chunks.emplace_back(MakeChunk(some_values, lent_, proto)).Length();
  }
  return bytes;
}

uint64_t Chunker::Cut(Dispersal& down, Chunks& chunks) {
  return CutMessage<v1::Dispersal>(down, chunks);
}

uint64_t Chunker::Cut(Pooling& up, Chunks& chunks) { return CutMessage<v1::Pooling>(up, chunks); }

uint64_t Chunker::Cut(Notice& notice, Chunks& chunks) {
  return CutMessage<v1::Pooling>(notice, chunks);
}

void Assembler::AddToNotice(uint64_t round, bool more, Pooling& up) {
  if (round != 0) throw BadInput(fmt::format("round {} began in the middle of a notice", round));
  midway_ = more;
  up.is_stale = !more;
  if (more) return;
  up.payload.values.resize(values_);
  notice_.payload = up.payload;
}

template <typename Proto, typename Message>
bool Assembler::AddChunk(grpc::ByteBuffer& chunk, Message& message) {
  if (!midway_) {
    values_ = 0;
    message.payload.indices.clear();
  }
  Proto proto;
  CheckListLimits(chunk, *Proto::descriptor());
  values_ += ParseChunk(chunk, values_, proto, message.payload);
  chunk.Clear();
  if constexpr (std::is_same_v<Message, Pooling>) {
    if (!midway_) {
      is_notice_ = proto.round() == 0 && proto.stale();
      notice_.advance = is_notice_ ? proto.advance() : 0;
      notice_.has_new_sigmas = is_notice_ && proto.new_sigmas();
    }
    if (is_notice_) {
      AddToNotice(proto.round(), proto.more(), message);
      return false;
    }
  }
  if (proto.round() != rounds_ + 1) {
    throw BadInput(fmt::format("a message of round {} came when round {} was due", proto.round(),
                               rounds_ + 1));
  }
  if (!midway_) FromProto(proto, message);
  midway_ = proto.more();
  if (midway_) return false;
  message.payload.values.resize(values_);
  ++rounds_;
  return true;
}

bool Assembler::Add(grpc::ByteBuffer& chunk, Dispersal& down) {
  return AddChunk<v1::Dispersal>(chunk, down);
}

bool Assembler::Add(grpc::ByteBuffer& chunk, Pooling& up) {
  return AddChunk<v1::Pooling>(chunk, up);
}

}  // namespace treesolve
