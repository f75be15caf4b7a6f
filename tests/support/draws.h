#pragma once

#include <set>
#include <string>

#include "tests/support/dense_system.h"

namespace treesolve {

struct Draw {
  DenseSystem system;
  Numbers x0;
  double damp = 0;
  double tolerance = 1e-8;
  bool is_noisy = false;
  bool is_plain = true;  // Neither scaled nor nearly singular.
  std::string description;
};

// A small system of any shape, rank and scaling, on any tree.
Draw MakeDraw(int seed);

// How many to try: 300, or TREESOLVE_DRAWS for a longer run by hand.
int DrawCount();
// That many from 0, and a few that are known to be hard.
std::set<int> Seeds();

}  // namespace treesolve
