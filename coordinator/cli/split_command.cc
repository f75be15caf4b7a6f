#include <fmt/core.h>

#include "common/base/text.h"
#include "coordinator/cli/command.h"
#include "coordinator/cli/console.h"
#include "coordinator/cli/folder_arguments.h"
#include "coordinator/cli/setters.h"
#include "coordinator/split/split.h"

namespace treesolve {

int SplitCommand(const Parser& parse) {
  SplitOptions options;
  const std::vector<Argument> arguments{
      Required({"EQUATIONS", "", "CSV, wide or long, or a Matrix Market matrix",
                Into(options.equations)}),
      {"READINGS", "", "The second file, for the long form and Matrix Market", Into(options.rhs)},
      {"--by", "COLUMN", "Make one node for each value in this column", Into(options.by)},
      {"--nodes", "N", "Or make this many nodes, each with a run of rows", Into(options.nodes)},
      {"--partition", "", "With --nodes, group the rows that share unknowns",
       Into(options.partition)},
      {"--fanout", "F",
       fmt::format("Children of each node; 1 makes a chain (default {})", options.fanout),
       Into(options.fanout)},
      {"--correlations", "FILE", "Between the rows: CSV of id,other,correlation",
       Into(options.correlations)},
      Required({"--out", "DIR", "The folder to write", Into(options.out)}),
      BasePortArgument(options.base_port),
      ForceArgument(options.force),
  };
  parse(arguments, {"treesolve split meters.csv --by site --out net",
                    "treesolve split equations.csv readings.csv --by site --out net",
                    "treesolve split A.mtx b.mtx --nodes 8 --fanout 3 --partition --out net"});

  const SplitNetwork network = Split(options);
  Print(fmt::format("Wrote {}, with {}. To solve it:\n  treesolve solve {} --local\n",
                    Printable(network.file.string()), Counted(network.nodes, "node"),
                    ShellWord(network.file)));
  return 0;
}

}  // namespace treesolve
