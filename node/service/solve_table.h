#pragma once

#include <condition_variable>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <string>
#include <thread>
#include <unordered_map>

#include "common/transport/grpc/reactor.h"
#include "node/memory/limit.h"
#include "node/service/connections.h"
#include "node/store/equation_store.h"

namespace treesolve {

class GrpcDialer;
class GrpcParentLink;
class NodeMetrics;
class ParentLink;
struct UnaryCall;

inline constexpr size_t kMaxSolvesAtOnce = 256;

// The solves that a daemon is serving, by id, and their threads. Any thread may use it.
class SolveTable {
 public:
  SolveTable(EquationStore& store, Connections connections, NodeMetrics& metrics,
             std::optional<int64_t> memory);
  ~SolveTable();

  // Starts the solve that `open` asks for, which then answers the call. Throws if it is refused.
  void Start(Reactor& reactor, const std::shared_ptr<UnaryCall>& open);

  // Has the solve's own thread run `task`. Returns false if there is no such solve.
  bool Post(const std::string& id, std::function<void(GrpcParentLink&)> task);

  // Aborts every solve, refuses new ones, and waits for their threads.
  void Stop();

 private:
  using Threads = std::list<std::jthread>;

  void WakeAll();
  void Serve(const std::string& id, ParentLink& parent, GrpcDialer& dialer);
  void Run(const std::string& id, std::unique_ptr<GrpcParentLink> link, Threads::iterator thread);

  EquationStore& store_;
  const Connections connections_;
  NodeMetrics& metrics_;
  MemoryLimit memory_;

  std::mutex mutex_;
  std::condition_variable thread_ended_;
  std::unordered_map<std::string, GrpcParentLink*> solves_;
  Threads running_;
  std::jthread last_ended_;  // A thread cannot join itself, so each joins the one before it.
  bool stopping_ = false;
};

}  // namespace treesolve
