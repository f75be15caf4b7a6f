#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "common/rounds/codec.h"
#include "common/transport/link.h"

namespace treesolve {

// One child during a solve. Its messages are kept between rounds, to reuse their storage.
struct Child {
  std::string name;
  double weight = 1;      // Normalised over its siblings.
  size_t first_node = 0;  // Its position in this node's subtree, in pre-order.
  Edge edge;
  std::unique_ptr<Link> link;
  // Where each unknown of the child's edge lies on this node's edge.
  std::vector<int32_t> positions;
  bool is_prefix = false;  // Those positions are 0, 1, 2 and so on.
  bool is_asked = false;   // In this round.
  bool is_awaited = false;
  Dispersal down;
  Pooling up;
  uint64_t bytes_at_round_end = 0;
  uint64_t bytes_uncounted = 0;  // From before the latest refresh.

  uint64_t bytes() const { return link->bytes() - bytes_uncounted; }

  std::vector<int32_t> ToOwnEdge(std::vector<int32_t> unknowns) const {
    for (int32_t& unknown : unknowns) unknown = positions[unknown];
    return unknowns;
  }
};

// A node's children, in the fixed order in which they are pooled. Numbers that have overflowed are
// never sent or added: zeros take their place, so the round runs its course, and it is marked.
class Children {
 public:
  Children(std::vector<Child> children, size_t unknowns);

  auto begin() { return children_.begin(); }
  auto end() { return children_.end(); }
  size_t size() const { return children_.size(); }
  Child& operator[](size_t i) { return children_[i]; }

  // The number of unknowns on this node's own edge.
  size_t unknowns() const { return unknowns_; }

  // Begins a round, which the children get in the same envelope. Throws if its vectors, on all this
  // node's edges, would be past the limit on memory.
  void StartRound(const RoundSpec& spec);

  template <typename Round>
  void Send(Child& child, Round round) {
    child.down.spec = spec_;
    Encode(std::move(round), child.edge, child.down);
    SendEncoded(child);
  }

  // Waits for the child's answer, which lasts until its next.
  template <typename Round>
  typename Round::Up Receive(Child& child) {
    Wait(child);
    return DecodeAnswer<Round>(spec_, child.edge, child.up, child.name);
  }

  // For a round that carries only Vectors, these two work in place.

  // Sends each child its part. Vectors that came from the caller have been checked for overflow.
  void Disperse(std::span<const double> vectors, bool are_checked = false);

  enum class Pooled { kSum, kWeightedMean };

  // Adds the children's vectors to `vectors`, which must end up in the answer: a NaN is looked for
  // only there, to save a pass over each child's message.
  void Pool(Pooled how, std::span<double> vectors);

  // For a node that gives up its part in a round: waits for the answers that are still to come, and
  // drops them all. Returns false, at once, if some child has not been sent the round.
  bool DropAnswers();

  // Appends the figures that came with the children's latest messages.
  void AppendFigures(std::vector<NodeFigures>& figures) const;

  // The same for their ranked rows, and for their revisions.
  void AppendRankings(Ranking& ranking) const;
  void AppendRevisions(std::vector<Revision>& revisions) const;

  bool is_stale() const;
  void CountBytesAfresh();

  // Fills in the message's byte count, and its mark of overflow.
  void FinishRound(Pooling& up);

 private:
  static void Dispatch(Child& child);
  void Wait(Child& child);
  void SendEncoded(Child& child);

  std::vector<Child> children_;
  size_t unknowns_;
  RoundSpec spec_;
  bool overflow_ = false;
};

}  // namespace treesolve
