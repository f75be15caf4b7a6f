#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "common/base/bounded_log.h"
#include "common/daemon/server_options.h"
#include "common/transport/grpc/joined_nodes.h"
#include "node/join/task_group.h"
#include "node/service/calls.h"
#include "treesolve/v1/node.grpc.pb.h"

namespace treesolve {

// Those who make these two calls are children, which `--allow` need not list.
struct CallFromChild {};

struct JoinCall : Call, CallFromChild {
  v1::JoinRequest request;
  grpc::ServerAsyncWriter<v1::Summons> stream{&context};

  void End(const grpc::Status& status, void* tag) { stream.Finish(status, tag); }
};

struct TunnelCall : TwoWayCall<v1::Segment>, CallFromChild {};

inline constexpr size_t kMostJoinedNodes = 1024;

// The nodes that have joined this daemon, by name, and their tunnels. Any thread may use it.
class JoinedTable : public JoinedNodes {
 public:
  explicit JoinedTable(const ServerOptions& options);
  ~JoinedTable() override;

  // Each answers its call, or ends it with a refusal.
  void Admit(const std::shared_ptr<JoinCall>& call);
  void Connect(const std::shared_ptr<TunnelCall>& call);

  Way Summon(const TreeNode& node, double patience) override;

  // Ends every call, refuses new ones, and waits for the tunnels. The reactor must still run.
  void Stop();

 private:
  struct Member;
  using MemberPtr = std::shared_ptr<Member>;

  grpc::Status Judge(const JoinCall& call) const;
  // These need the lock.
  void WriteNext(const MemberPtr& member);
  void Dismiss(const MemberPtr& member, const grpc::Status& status);

  const bool is_tls_;
  const Gauge count_;
  const Counter refused_;
  BoundedLog refusals_{LogLevel::kWarning};

  std::mutex mutex_;
  std::map<std::string, MemberPtr> members_;
  std::unique_ptr<TaskGroup> tunnels_ = std::make_unique<TaskGroup>();  // Null once stopped.
};

}  // namespace treesolve
