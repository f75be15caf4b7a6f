#pragma once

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

}  // namespace treesolve
