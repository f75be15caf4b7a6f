#include <fmt/core.h>

#include "coordinator/analysis/analyze.h"
#include "coordinator/cli/command.h"
#include "coordinator/cli/destination.h"
#include "coordinator/cli/interruption.h"
#include "coordinator/cli/network_arguments.h"
#include "coordinator/cli/setters.h"
#include "coordinator/cli/solve_arguments.h"
#include "coordinator/views/json.h"
#include "coordinator/views/progress_line.h"
#include "coordinator/views/report/reports.h"
#include "coordinator/views/terminal.h"

namespace treesolve {

int AnalyzeCommand(const Parser& parse) {
  NetworkArguments target;
  AnalysisOptions options;
  bool json = false;
  std::filesystem::path report;
  SolveArguments solve;
  const std::vector<Argument> arguments = Joined(
      {target.Arguments(),
       {{"--json", "", "Print the result as one JSON object", Into(json)},
        {"--report", "FILE.html", "Write a page of plots", Into(report)},
        {"--omega", "W", "Also give the figures at this relaxation", Into(options.omega)},
        {"--update", "rows|block", "Project on a node's rows in turn (default), or on all at once",
         Into(options.update)},
        {"--tolerance", "T",
         fmt::format("Predict the rounds to this relative error (default {:g})", options.tolerance),
         Into(options.tolerance)},
        solve.PatienceArgument()}});
  parse(arguments,
        {"treesolve analyze net/network.yaml --local",
         "treesolve analyze net/network.yaml --omega 1.5 --json",
         "treesolve analyze net/network.yaml --local --update block --report analysis.html"});

  CheckOptions(options);
  const double patience = solve.Read().patience_seconds;
  NetworkFile network = target.Read();
  CheckDestination("--report", report, target.Files(network));

  const Interruption interruption;
  Connection connection(std::move(network), target, Interruption::Requested);
  connection.dialer().SetPatience(patience);
  ProgressLine progress;
  const Analysis analysis =
      Analyze(connection.dialer(), connection.tree(), options,
              {.on_round = [&](const RoundEvent& event) { progress.Show(event); },
               .interrupted = Interruption::Requested});
  progress.Wipe();
  Delivery delivery;
  delivery.Write(report, [&] { return AnalysisReport(target.path.string(), analysis, options); });
  const std::string text = json ? AnalysisJson(analysis, options) : AnalysisText(analysis, options);
  return delivery.Finish(text, analysis.warnings) ? 0 : 1;
}

}  // namespace treesolve
