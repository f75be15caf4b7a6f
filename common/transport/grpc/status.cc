#include "common/transport/grpc/status.h"

#include <fmt/core.h>

#include <algorithm>
#include <new>
#include <string>

#include "common/base/text.h"
#include "common/transport/tls/diagnosis.h"
#include "treesolve/v1/node.pb.h"

namespace treesolve {
namespace {

struct KindOnWire {
  ErrorKind kind;
  v1::Fault::Kind fault;
  grpc::StatusCode code;
};

constexpr KindOnWire kKinds[] = {
    {ErrorKind::kFailure, v1::Fault::KIND_FAILURE, grpc::FAILED_PRECONDITION},
    {ErrorKind::kBadInput, v1::Fault::KIND_BAD_INPUT, grpc::INVALID_ARGUMENT},
    {ErrorKind::kLost, v1::Fault::KIND_LOST, grpc::UNAVAILABLE},
    {ErrorKind::kLimit, v1::Fault::KIND_LIMIT, grpc::RESOURCE_EXHAUSTED},
    // A caller that is still there to hear this did not give up itself, and has lost the node.
    {ErrorKind::kInterrupted, v1::Fault::KIND_LOST, grpc::CANCELLED},
};

// A trailer that is too long is dropped whole, so both the message and the names are cut short.
constexpr size_t kMaxMessageBytes = 4096;
constexpr int kMaxNodesNamed = 500;

// Our callers take 1 MiB of metadata, and stock clients 8 KiB. Some of that goes on names and
// codes.
constexpr size_t kOwnTrailerBytes = 1'000'000;
constexpr size_t kStockTrailerBytes = 7500;

// A trailer holds the details in base64.
size_t InBase64(size_t bytes) { return (bytes + 2) / 3 * 4; }

// It holds the message twice: in the details, and with other than plain ASCII spelt as %XX.
size_t BytesInTrailer(std::string_view message) {
  const auto is_escaped = [](unsigned char c) { return c < ' ' || c > '~' || c == '%'; };
  return message.size() + 2 * std::ranges::count_if(message, is_escaped) + InBase64(message.size());
}

// Cuts from the middle, between characters, since a message ends with the remedy.
std::string Abridged(const std::string& message, size_t trailer_bytes) {
  const auto character_at = [&](size_t at) {
    while (at > 0 && (static_cast<unsigned char>(message[at]) & 0xC0) == 0x80) --at;
    return at;
  };
  std::string text = message;
  for (size_t kept = std::min(message.size(), kMaxMessageBytes - 16) / 2;
       text.size() > kMaxMessageBytes || BytesInTrailer(text) > trailer_bytes;
       kept = kept * 7 / 8) {
    text = message.substr(0, character_at(kept)) + " ... " +
           message.substr(character_at(message.size() - kept));
  }
  return text;
}

grpc::Status ToStatusWithin(const Error& error, size_t trailer_bytes) {
  v1::Fault fault;
  for (const KindOnWire& entry : kKinds) {
    if (entry.kind != error.kind()) continue;
    fault.set_code(entry.code);
    fault.set_kind(entry.fault);
  }
  fault.set_message(Abridged(Printable(error.what()), trailer_bytes / 2));
  const size_t room = trailer_bytes - BytesInTrailer(fault.message());
  constexpr size_t kTagAndLengthBytes = 4;
  size_t bytes = 0;
  for (const std::string& node : error.nodes()) {
    bytes += kTagAndLengthBytes + node.size();
    if (fault.nodes_size() == kMaxNodesNamed || InBase64(bytes) > room) break;
    fault.add_nodes(node);
  }
  return {static_cast<grpc::StatusCode>(fault.code()), fault.message(), fault.SerializeAsString()};
}

bool Mentions(const grpc::Status& status, std::string_view words) {
  return status.error_message().find(words) != std::string::npos;
}

ErrorKind KindOf(const grpc::Status& status) {
  const grpc::StatusCode code = status.error_code();
  if (code == grpc::CANCELLED || code == grpc::DEADLINE_EXCEEDED || code == grpc::NOT_FOUND) {
    return ErrorKind::kLost;
  }
  // gRPC gives no proper code when a connection closes under a stream that is just starting.
  if (code == grpc::UNKNOWN && Mentions(status, "Stream removed")) return ErrorKind::kLost;
  for (const KindOnWire& entry : kKinds) {
    if (entry.code == code) return entry.kind;
  }
  return ErrorKind::kFailure;
}

ErrorKind KindOf(const v1::Fault& fault) {
  for (const KindOnWire& entry : kKinds) {
    if (entry.fault == fault.kind()) return entry.kind;
  }
  return ErrorKind::kFailure;
}

// gRPC's own words for a lost peer are written for its developers, and vary by release.
std::string CauseOfLoss(const grpc::Status& status) {
  if (Mentions(status, "Connection refused")) {
    return "nothing listens there; check that its daemon is running";
  }
  if (Mentions(status, "DNS resolution failed") || Mentions(status, "errors resolving")) {
    return "its host name was not found; check the address";
  }
  if (Mentions(status, "keepalive watchdog") || Mentions(status, "keepalive timeout") ||
      Mentions(status, "ping timeout")) {
    return "it stopped answering; it is frozen or cut off";
  }
  const char* const what = Mentions(status, "failed to connect")
                               ? "it cannot be reached; check its daemon and the network"
                               : "the connection to it was lost";
  return fmt::format("{} ({})", what, Printable(status.error_message()));
}

}  // namespace

grpc::Status ToStatus(const Error& error) { return ToStatusWithin(error, kOwnTrailerBytes); }

grpc::Status ToStatusForAnyClient(const Error& error) {
  return ToStatusWithin(error, kStockTrailerBytes);
}

Error FromStatus(const grpc::Status& status, const TreeNode& child) {
  if (status.ok()) return Blame(child, ErrorKind::kLost, "it ended the solve unasked");
  const std::string message = Printable(status.error_message());

  v1::Fault fault;
  if (fault.ParseFromString(status.error_details()) && !fault.nodes().empty()) {
    return {KindOf(fault), message, {fault.nodes().begin(), fault.nodes().end()}};
  }
  if (status.error_code() == grpc::UNIMPLEMENTED) {
    return Blame(child, ErrorKind::kFailure,
                 "what answers there is not a treesolve node; check the address");
  }
  const ErrorKind kind = KindOf(status);
  const bool from_grpc = kind == ErrorKind::kLost && status.error_details().empty();
  return Blame(child, kind, from_grpc ? CauseOfLoss(status) : message);
}

Error FromFirstStatus(const grpc::Status& status, const TreeNode& child, const Security& security) {
  if (child.joins || !status.error_details().empty() || !Mentions(status, "failed to connect")) {
    return FromStatus(status, child);
  }
  const bool refused_by_us =
      Mentions(status, "SSL_ERROR_SSL") || Mentions(status, "Custom verification check failed");
  // A node that is silent or absent is not tried again, which would delay the news of its loss.
  const bool hung_up = Mentions(status, "Socket closed") || Mentions(status, "reset by peer") ||
                       Mentions(status, "Broken pipe");
  try {
    const std::string cause = refused_by_us || hung_up ? DiagnoseHandshake(child, security) : "";
    if (!cause.empty()) return Blame(child, ErrorKind::kFailure, cause);
  } catch (const std::exception&) {
    return Blame(child, ErrorKind::kFailure, CurrentError().what());
  }
  if (!refused_by_us) return FromStatus(status, child);
  return Blame(child, ErrorKind::kFailure,
               fmt::format("the TLS handshake failed ({})", Printable(status.error_message())));
}

Error CurrentError() {
  try {
    throw;
  } catch (const Error& error) {
    return error;
  } catch (const std::bad_alloc& error) {
    // A memory limit throws one with a message of its own.
    const bool is_bare = std::string_view(error.what()).starts_with("std::");
    return {ErrorKind::kLimit, is_bare ? "out of memory" : error.what()};
  } catch (const std::exception& error) {
    return Failure(error.what());
  }
}

}  // namespace treesolve
