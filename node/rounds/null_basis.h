#pragma once

#include "common/rounds/null_basis.h"
#include "node/linalg/weighted/null_vectors.h"
#include "node/rounds/gather.h"
#include "node/rounds/workspace.h"

namespace treesolve {

// Adds the entries, whose unknowns lie at `positions` of this node's edge.
template <typename S>
void AddEntries(const NullBasisRound::Entries& entries, Positions positions,
                NullVectors<S>& vectors) {
  for (size_t k = 0; k < entries.unknowns.size(); ++k) {
    vectors[positions[entries.unknowns[k]]].push_back(
        {entries.vectors[k], AsConstScalars<S>(entries.values)[k], entries.sizes[k]});
  }
}

template <typename S>
NullBasisRound::Entries EntriesAt(const NullVectors<S>& vectors, Positions positions) {
  NullBasisRound::Entries entries;
  std::vector<S> values;
  Vector sizes;
  for (int32_t j = 0; j < std::ssize(positions); ++j) {
    for (const NullEntry<S>& entry : vectors[positions[j]]) {
      entries.unknowns.push_back(j);
      entries.vectors.push_back(entry.vector);
      values.push_back(entry.value);
      sizes.push_back(entry.size);
    }
  }
  entries.values = ToValues(std::move(values));
  entries.sizes = std::move(sizes);
  return entries;
}

template <typename S>
NullBasisRound::Up Handle(Workspace<S>& work, const NullBasisRound& round) {
  const std::vector<int32_t> all = AllPositions(work.unknowns());
  NullVectors<S> vectors(all.size());
  AddEntries(round.given, all, vectors);
  bool fits = CompleteNullVectors(*work.weighted().factors, round.count, round.most_entries,
                                  vectors, work.checkpoint);
  if (!fits) vectors.assign(all.size(), {});
  for (Child& child : work.children) {
    work.children.Send(child, NullBasisRound{round.count, round.most_entries,
                                             EntriesAt(vectors, child.positions)});
  }
  for (Child& child : work.children) {
    const NullBasisRound::Up theirs = work.children.template Receive<NullBasisRound>(child);
    fits = fits && theirs.added;
    if (fits) AddEntries(*theirs.added, child.positions, vectors);
  }
  for (const int32_t j : round.given.unknowns) vectors[j].clear();
  NullBasisRound::Entries added = EntriesAt(vectors, all);
  if (!fits || added.unknowns.size() > round.most_entries) return {};
  return {std::move(added)};
}

}  // namespace treesolve
