#pragma once

#include <grpcpp/server_context.h>
#include <grpcpp/support/async_stream.h>
#include <grpcpp/support/async_unary_call.h>
#include <grpcpp/support/byte_buffer.h>

#include <functional>
#include <memory>
#include <string>

#include "common/base/error.h"
#include "common/transport/grpc/framing.h"

// The calls that a daemon has accepted. Each is shared by the handlers of its operations in flight.

namespace treesolve {

struct Call : std::enable_shared_from_this<Call> {
  grpc::ServerContext context;
  std::string solve_id;
  // Runs on the polling thread if the caller cancels or vanishes.
  std::function<void()> on_cancel;
};

// Open, Close or Update.
struct UnaryCall : Call {
  grpc::ByteBuffer request;
  grpc::ServerAsyncResponseWriter<grpc::ByteBuffer> stream{&context};

  void End(const grpc::Status& status, void* tag) { stream.Finish(EncodeEmpty(), status, tag); }
};

struct DisperseCall : Call {
  grpc::ServerAsyncReader<grpc::ByteBuffer, grpc::ByteBuffer> stream{&context};

  void End(const grpc::Status& status, void* tag) { stream.Finish(EncodeEmpty(), status, tag); }
};

struct PoolCall : Call {
  grpc::ByteBuffer request;
  grpc::ServerAsyncWriter<grpc::ByteBuffer> stream{&context};

  void End(const grpc::Status& status, void* tag) { stream.Finish(status, tag); }
};

template <typename Message>
struct TwoWayCall : Call {
  grpc::ServerAsyncReaderWriter<Message, Message> stream{&context};

  void End(const grpc::Status& status, void* tag) { stream.Finish(status, tag); }
};

using PulseCall = TwoWayCall<grpc::ByteBuffer>;

// Why a daemon that is stopping refuses a call, or gives up a solve.
inline Error ShuttingDown() { return {ErrorKind::kLost, "its daemon is shutting down"}; }

// The value of the call's metadata under this key, or "".
inline std::string MetadataOf(const Call& call, const char* key) {
  const auto& metadata = call.context.client_metadata();
  const auto found = metadata.find(key);
  return found == metadata.end() ? "" : std::string(found->second.begin(), found->second.end());
}

}  // namespace treesolve
