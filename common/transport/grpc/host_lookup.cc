#include "common/transport/grpc/host_lookup.h"

#include <fmt/core.h>

#include <condition_variable>
#include <cstdlib>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <utility>

#include "common/base/address_info.h"
#include "common/base/error.h"

namespace treesolve {

struct HostLookup::Shared {
  void Ask(const Address& address) {
    AddressInfo info = GetAddressInfo(address);
    const std::lock_guard lock(mutex);
    answer = std::move(info);
    answered.notify_all();
    if (done) done();
  }

  std::mutex mutex;
  std::condition_variable_any answered;
  std::function<void()> done;
  std::optional<AddressInfo> answer;
};

bool HostLookup::IsNeededFor(const Address& address) {
  const char* const chosen = std::getenv("GRPC_DNS_RESOLVER");
  return !IsIpAddress(address) && (chosen == nullptr || *chosen == '\0');
}

HostLookup::HostLookup(TreeNode node)
    : node_(std::move(node)), shared_(std::make_shared<Shared>()) {
  std::thread(&Shared::Ask, shared_, ParseAddress(node_.address)).detach();
}

HostLookup::~HostLookup() {
  const std::lock_guard lock(shared_->mutex);
  shared_->done = nullptr;
}

void HostLookup::WhenDone(std::function<void()> done) {
  const std::lock_guard lock(shared_->mutex);
  if (shared_->answer) return done();
  shared_->done = std::move(done);
}

bool HostLookup::Wait(const std::stop_token& stop) const {
  std::unique_lock lock(shared_->mutex);
  return shared_->answered.wait_for(lock, stop, kPatience,
                                    [this] { return shared_->answer.has_value(); });
}

std::vector<Address> HostLookup::Addresses() const {
  const std::lock_guard lock(shared_->mutex);
  const std::optional<AddressInfo>& answer = shared_->answer;
  if (!answer || !answer->first) {
    const std::string cause =
        answer ? fmt::format("its host name was not found ({}); check the address",
                             gai_strerror(answer->error))
               : fmt::format("its host name was not found within {} s; check the name service",
                             kPatience.count());
    throw Blame(node_, ErrorKind::kLost, cause);
  }
  const int port = ParseAddress(node_.address).port;
  std::vector<Address> addresses;
  for (const addrinfo* at = answer->first.get(); at != nullptr; at = at->ai_next) {
    addresses.push_back({NumericHost(*at), port});
  }
  return addresses;
}

std::vector<Address> AddressesToDial(const TreeNode& node, const std::stop_token& stop) {
  const Address address = ParseAddress(node.address);
  if (!HostLookup::IsNeededFor(address)) return {address};
  const HostLookup lookup(node);
  lookup.Wait(stop);
  return lookup.Addresses();
}

}  // namespace treesolve
