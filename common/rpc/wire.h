#pragma once

#include <grpcpp/support/byte_buffer.h>

#include <cstdint>
#include <deque>

#include "common/opening.h"
#include "common/round.h"

// Our messages as the bytes that gRPC carries. Calls use raw buffers, so that a vector is copied
// once at each end, and a message that does not parse gets a clear error. Decoding throws.

namespace treesolve {

using Chunks = std::deque<grpc::ByteBuffer>;

// Any message that has no fields.
grpc::ByteBuffer EncodeEmpty();

grpc::ByteBuffer Encode(const OpenRequest& request);
grpc::ByteBuffer Encode(const OpenReply& reply);
OpenRequest DecodeOpenRequest(grpc::ByteBuffer& bytes);
OpenReply DecodeOpenReply(grpc::ByteBuffer& bytes);

// Appends a round's message to `chunks`, and returns its size in bytes.
uint64_t Encode(const Dispersal& down, uint64_t round, Chunks& chunks);
uint64_t Encode(const Pooling& up, uint64_t round, Chunks& chunks);

// Joins the chunks that arrive on one stream, and checks that their rounds count up from 1.
class Assembler {
 public:
  // Adds a chunk to the message, or overwrites the message if the chunk starts a round. Returns
  // true once the message is whole.
  bool Add(grpc::ByteBuffer& chunk, Dispersal& down);
  bool Add(grpc::ByteBuffer& chunk, Pooling& up);

  // The number of whole messages so far.
  uint64_t rounds() const { return rounds_; }
  bool is_midway() const { return midway_; }

 private:
  template <typename Proto, typename Message>
  bool AddChunk(grpc::ByteBuffer& chunk, Message& message);

  uint64_t rounds_ = 0;
  bool midway_ = false;
};

}  // namespace treesolve
