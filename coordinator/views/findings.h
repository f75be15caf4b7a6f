#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "coordinator/model/summary.h"
#include "coordinator/views/facts.h"

// What a result says of the readings, in words: whether they agree, which are wrong, and what they
// leave unknown.

namespace treesolve {

enum class Tone : uint8_t { kGood, kCaution, kBad };
// Its class in the style sheets of the report and of the live page.
const char* Name(Tone tone);

struct Verdict {
  Tone tone = Tone::kGood;
  std::string text;
};

// The whole result in a line.
Verdict VerdictOf(const Summary& summary);

std::vector<Fact> Findings(const Summary& summary);

// The worst row, if noise does not explain it, or null.
const SuspectRow* PrimeSuspect(const Summary& summary);

// Whether the readings were put to the χ² test, and whether they failed it.
bool IsTested(const Summary& summary);
bool FailsTest(const Summary& summary);

// A header, then the cells of the rows that fit worst. Empty if no rows were ranked.
std::vector<std::vector<std::string>> WorstRows(const Summary& summary);

}  // namespace treesolve
