#pragma once

#include <grpcpp/support/status.h>

#include <string_view>

#include "common/base/error.h"
#include "common/model/tree.h"
#include "common/transport/tls/security.h"

// How an Error crosses an edge with its kind and its nodes.

namespace treesolve {

// For the caller in a solve, which takes long trailers.
grpc::Status ToStatus(const Error& error);

// Cut to the 8 KiB of metadata that gRPC clients take by default. They would drop a longer trailer,
// and report another code.
grpc::Status ToStatusForAnyClient(const Error& error);

// What a call to `child` that ended in `status` means. An error from further down passes through
// unchanged; any other is blamed on the child.
Error FromStatus(const grpc::Status& status, const TreeNode& child);

// The same for the first call on a channel, which may have failed in the handshake. That is never
// taken for a lost node. Finding the cause may take a moment.
Error FromFirstStatus(const grpc::Status& status, const TreeNode& child, const Security& security);

// The exception being handled, whatever its type, as an Error.
Error CurrentError();

}  // namespace treesolve
