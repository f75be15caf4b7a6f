// Solves the equations that a network's running nodes hold, and prints each unknown.
// Usage: run_solve NETWORK

#include <treesolve/solve.h>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: run_solve NETWORK\n";
    return 2;
  }
  treesolve::api::SolveOptions options;
  options.tolerance = 1e-10;
  options.fail_on_loss = true;
  try {
    const treesolve::api::Result result = treesolve::api::Solve(argv[1], options);
    if (result.status != treesolve::api::Status::kConverged) {
      std::cerr << "not converged: " << result.status_reason << '\n';
      return 3;
    }
    for (std::size_t i = 0; i < result.x.size(); ++i) {
      std::cout << result.unknowns[i] << " = " << result.x[i] << '\n';
    }
  } catch (const treesolve::api::Error& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
  }
}
