#pragma once

#include <sys/types.h>

#include <atomic>
#include <chrono>
#include <string>
#include <string_view>

#include "common/io/descriptor.h"

namespace treesolve {

// An accepted connection that carries one request and its answer. It limits the size of the
// request, and how long the client may keep us waiting.
class ClientSocket {
 public:
  // Takes a socket that does not block.
  explicit ClientSocket(int fd);

  // As read(2), but fails once the request is too long or too late.
  ssize_t Read(char* data, size_t size);
  // Sends all of it, or returns false because the client has gone or has stopped reading.
  bool Write(std::string_view data);
  // Ends the answer. Closing with input unread would reset the connection and could destroy the
  // answer on its way, so this discards a limited amount.
  void Finish();

  int fd() const { return socket_.fd(); }

  // Any thread may call these two. `Cut` makes every wait on this socket end at once.
  void Cut();
  bool is_answered() const { return is_answered_; }

 private:
  using Clock = std::chrono::steady_clock;

  bool Await(short event, Clock::time_point deadline) const;
  // Empty at the end of input, on an error, and past the deadline.
  std::string Receive(Clock::time_point deadline) const;

  Descriptor socket_;
  const Clock::time_point request_deadline_;
  std::string request_;
  size_t taken_ = 0;
  std::atomic<bool> is_answered_ = false;
};

}  // namespace treesolve
