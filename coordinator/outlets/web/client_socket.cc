#include "coordinator/outlets/web/client_socket.h"

#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <cerrno>

namespace treesolve {
namespace {

constexpr std::chrono::seconds kRequestTime{10};
constexpr std::chrono::seconds kLongestStall{30};
constexpr std::chrono::seconds kLingerTime{1};
// Browsers send every cookie that any program on localhost has set.
constexpr size_t kMostRequestBytes = 64 << 10;
constexpr size_t kMostDiscardedBytes = 1 << 20;

bool MayRetry() { return errno == EAGAIN || errno == EINTR; }

}  // namespace

ClientSocket::ClientSocket(int fd) : socket_(fd), request_deadline_(Clock::now() + kRequestTime) {}

ssize_t ClientSocket::Read(char* data, size_t size) {
  if (taken_ == request_.size() && taken_ < kMostRequestBytes) {
    request_ += Receive(request_deadline_);
  }
  const size_t count = request_.copy(data, size, taken_);
  taken_ += count;
  return count == 0 ? -1 : static_cast<ssize_t>(count);
}

bool ClientSocket::Write(std::string_view data) {
  is_answered_ = true;
  while (!data.empty()) {
    const ssize_t sent = send(fd(), data.data(), data.size(), MSG_NOSIGNAL);
    if (sent >= 0) {
      data.remove_prefix(sent);
    } else if (!MayRetry() || !Await(POLLOUT, Clock::now() + kLongestStall)) {
      return false;
    }
  }
  return true;
}

void ClientSocket::Finish() {
  shutdown(fd(), SHUT_WR);
  const auto deadline = Clock::now() + kLingerTime;
  for (size_t discarded = 0; discarded < kMostDiscardedBytes;) {
    const size_t count = Receive(deadline).size();
    if (count == 0) return;
    discarded += count;
  }
}

void ClientSocket::Cut() { shutdown(fd(), SHUT_RDWR); }

bool ClientSocket::Await(short event, Clock::time_point deadline) const {
  while (true) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
    if (left.count() <= 0) return false;
    pollfd watched{fd(), event, 0};
    const int ready = poll(&watched, 1, static_cast<int>(left.count()));
    if (ready >= 0 || errno != EINTR) return ready > 0;
  }
}

std::string ClientSocket::Receive(Clock::time_point deadline) const {
  std::array<char, 4096> buffer{};
  while (Await(POLLIN, deadline)) {
    const ssize_t count = recv(fd(), buffer.data(), buffer.size(), 0);
    if (count >= 0) return {buffer.data(), static_cast<size_t>(count)};
    if (!MayRetry()) break;
  }
  return {};
}

}  // namespace treesolve
