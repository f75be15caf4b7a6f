#include "coordinator/cli/command.h"
#include "coordinator/cli/console.h"
#include "coordinator/cli/interruption.h"
#include "coordinator/cli/network_arguments.h"
#include "coordinator/cli/setters.h"
#include "coordinator/cli/solve_arguments.h"
#include "coordinator/views/json.h"
#include "coordinator/views/terminal.h"

namespace treesolve {

int StatusCommand(const Parser& parse) {
  NetworkArguments target;
  bool json = false;
  std::vector<Argument> arguments = target.Arguments();
  arguments.push_back({"--json", "", "Print one JSON object instead of the table", Into(json)});
  SolveArguments solve;
  arguments.push_back(solve.PatienceArgument());
  parse(arguments,
        {"treesolve status net/network.yaml", "treesolve status net/network.yaml --json"});

  const double patience = solve.Read().patience_seconds;
  NetworkFile network = target.Read();
  const Interruption interruption;
  Connection connection(std::move(network), target, Interruption::Requested);
  connection.dialer().InterruptWhen(Interruption::Requested);
  connection.dialer().SetPatience(patience);
  const Tree& tree = connection.tree();
  const HealthReport report = CheckHealth(connection.dialer(), tree);
  Print(json ? HealthJson(tree, report) : HealthText(tree, report));
  return report.faults.empty() ? 0 : 1;
}

}  // namespace treesolve
