#pragma once

#include <treesolve/error.h>

#include <exception>

namespace treesolve::api {

// Keeps the log of a program that embeds us to warnings and errors.
void StartQuietLog();

// The exception being handled, as the public type.
Error CurrentPublicError();

// Every public function does its work through this.
template <typename Work>
auto AcrossBoundary(Work work) {
  try {
    StartQuietLog();
    return work();
  } catch (const std::exception&) {
    throw CurrentPublicError();
  }
}

}  // namespace treesolve::api
