#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace treesolve::api {

// What the library throws. Its message says what happened, where, and what to do next.
class Error : public std::runtime_error {
 public:
  // Later releases may add kinds.
  enum class Kind {
    kBadInput,     // A file, a row or an option is wrong.
    kFailure,      // Trying again will not help, as with a port in use or a refused certificate.
    kLost,         // A node is dead, frozen or cut off.
    kLimit,        // The work asked for is past a stated limit.
    kInterrupted,  // The solve was interrupted before it had an iterate.
  };

  Error(Kind kind, const std::string& message, std::vector<std::string> nodes = {})
      : std::runtime_error(message), kind_(kind), nodes_(std::move(nodes)) {}

  Kind kind() const { return kind_; }
  // The names of the nodes at fault, where the error came from the network.
  const std::vector<std::string>& nodes() const { return nodes_; }

 private:
  Kind kind_;
  std::vector<std::string> nodes_;
};

}  // namespace treesolve::api
