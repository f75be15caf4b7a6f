#pragma once

#include <cstdint>
#include <functional>
#include <utility>

#include "common/rpc/reactor.h"
#include "common/rpc/wire.h"

namespace treesolve {

// The chunks on their way into one stream, which takes one write at a time. It must outlive the
// write in flight. A failed write is not reported here: the stream's status says why.
class Outbox {
 public:
  using Write = std::function<void(const grpc::ByteBuffer& chunk, void* tag)>;

  explicit Outbox(Mailbox& mailbox) : mailbox_(mailbox) {}

  // Chunks are held until the stream is there to take them.
  void Connect(Write write) {
    write_ = std::move(write);
    WriteNext();
  }

  // Drops what has not been written, now and later.
  void Disconnect() {
    write_ = nullptr;
    chunks_.clear();
  }

  // Returns the message's size in bytes.
  template <typename Message>
  uint64_t Send(const Message& message, uint64_t round) {
    const uint64_t bytes = Encode(message, round, chunks_);
    WriteNext();
    return bytes;
  }

  bool is_writing() const { return writing_; }

 private:
  void WriteNext() {
    if (writing_ || !write_ || chunks_.empty()) return;
    writing_ = true;
    write_(chunks_.front(), mailbox_.Tag([this](bool ok) {
      writing_ = false;
      if (!ok) Disconnect();
      WriteNext();
    }));
    chunks_.pop_front();
  }

  Mailbox& mailbox_;
  Write write_;
  Chunks chunks_;
  bool writing_ = false;
};

}  // namespace treesolve
