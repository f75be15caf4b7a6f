#include "node/service/solve_table.h"

#include <fmt/core.h>

#include <system_error>
#include <utility>

#include "common/base/error.h"
#include "common/base/logging.h"
#include "common/transport/grpc/status.h"
#include "node/service/grpc_parent_link.h"
#include "node/session/node_session.h"

namespace treesolve {

SolveTable::SolveTable(EquationStore& store, Connections connections, NodeMetrics& metrics,
                       std::optional<int64_t> memory)
    : store_(store), connections_(std::move(connections)), metrics_(metrics), memory_(memory) {
  store_.OnChange([this] { WakeAll(); });
}

SolveTable::~SolveTable() {
  store_.OnChange({});
  Stop();
}

void SolveTable::Start(Reactor& reactor, const std::shared_ptr<UnaryCall>& open) {
  const std::string& id = open->solve_id;
  const std::lock_guard lock(mutex_);
  if (stopping_) throw ShuttingDown();
  if (solves_.contains(id)) {
    throw BadInput(
        "its daemon is already in this solve as another node; give each node a daemon of its own");
  }
  if (solves_.size() >= kMaxSolvesAtOnce) {
    throw Error(
        ErrorKind::kLimit,
        fmt::format("it is at its limit of {} solves at once; try again later", kMaxSolvesAtOnce));
  }

  auto link = std::make_unique<GrpcParentLink>(reactor, connections_, metrics_, open);
  const auto thread = running_.emplace(running_.end());
  solves_[id] = link.get();
  try {
    *thread = std::jthread(
        [this, id, thread, link = std::move(link)]() mutable { Run(id, std::move(link), thread); });
  } catch (const std::system_error& error) {
    solves_.erase(id);
    running_.erase(thread);
    throw Error(ErrorKind::kLimit, fmt::format("it cannot start a thread: {}", error.what()));
  }
}

bool SolveTable::Post(const std::string& id, std::function<void(GrpcParentLink&)> task) {
  const std::lock_guard lock(mutex_);
  const auto found = solves_.find(id);
  if (found == solves_.end()) return false;
  GrpcParentLink* link = found->second;
  link->mailbox().Post([link, task = std::move(task)] { task(*link); });
  return true;
}

void SolveTable::Stop() {
  std::unique_lock lock(mutex_);
  stopping_ = true;
  for (const auto& entry : solves_) {
    GrpcParentLink* link = entry.second;
    link->mailbox().Post([link] { link->dialer().GiveUp(ShuttingDown()); });
  }
  thread_ended_.wait(lock, [this] { return running_.empty(); });
  last_ended_ = {};
}

// A watched solve then sees for itself that it is stale.
void SolveTable::WakeAll() {
  const std::lock_guard lock(mutex_);
  for (const auto& entry : solves_) entry.second->mailbox().Post([] {});
}

void SolveTable::Serve(const std::string& id, ParentLink& parent, GrpcDialer& dialer) {
  dialer.MeterBytes([this](const std::string& child) {
    return [counter = metrics_.ChildBytes(child)](double bytes) { counter.Add(bytes); };
  });
  const auto count_round = [&](std::chrono::duration<double> elapsed) {
    metrics_.compute_seconds.Add((elapsed - dialer.TakeWait()).count());
    metrics_.rounds.Add();
  };
  NodeSession session(parent, dialer);
  std::optional<Error> error;
  metrics_.solves.Add();
  metrics_.active_solves.Add(1);
  try {
    session.Run([this] { return store_.Latest(); }, count_round);
  } catch (const std::exception&) {
    error = CurrentError();
    if (!session.is_liveness_probe()) metrics_.Failures(error->kind()).Add();
  }
  metrics_.active_solves.Add(-1);
  const LogLevel level = error && !dialer.is_given_up() ? LogLevel::kWarning : LogLevel::kInfo;
  Log(session.is_liveness_probe() ? LogLevel::kDebug : level,
      fmt::format("solve {} ended after {} rounds{}", id, session.rounds_received(),
                  error ? ": " + ToStatus(*error).error_message() : ""));
  {
    // Before the caller hears of the end, so that it finds the id free.
    const std::lock_guard lock(mutex_);
    solves_.erase(id);
  }
  parent.End(error);
}

void SolveTable::Run(const std::string& id, std::unique_ptr<GrpcParentLink> link,
                     Threads::iterator thread) {
  {
    const MemoryLimit::Solve limited(memory_);
    Serve(id, *link, link->dialer());
    link.reset();
  }

  std::jthread previous;  // Joined after the lock is released.
  const std::lock_guard lock(mutex_);
  previous = std::exchange(last_ended_, std::move(*thread));
  running_.erase(thread);
  thread_ended_.notify_all();
}

}  // namespace treesolve
