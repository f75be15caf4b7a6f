#include <fmt/core.h>

#include "common/base/text.h"
#include "coordinator/cli/command.h"
#include "coordinator/cli/console.h"
#include "coordinator/cli/folder_arguments.h"
#include "coordinator/cli/setters.h"
#include "coordinator/topology/examples.h"

namespace treesolve {

int ExampleCommand(const Parser& parse) {
  ExampleOptions options;
  std::string names = "One of:";
  for (const ExampleInfo& example : ListExamples()) {
    names += fmt::format("\n  {:<12}{}", example.name, example.description);
  }
  const std::vector<Argument> arguments{
      Required({"NAME", "", names, Into(options.name)}),
      Required({"--out", "DIR", "The folder to write", Into(options.out)}),
      {"--size", "N", "For tomography: cells along each side", Into(options.size)},
      {"--nodes", "N", "For tomography: the number of nodes", Into(options.nodes)},
      {"--clean", "", "For sensors: no noise, no bad meter and no exact row", Into(options.clean)},
      {"--seed", "S", fmt::format("Seed of the generated data (default {})", options.seed),
       Into(options.seed)},
      BasePortArgument(options.base_port),
      ForceArgument(options.force),
  };
  parse(arguments, {"treesolve example sensors --out net",
                    "treesolve example tomography --size 40 --nodes 16 --out net"});

  const ExampleFiles files = WriteExample(options);
  Print(fmt::format(
      "Wrote {}, with the true values in {}. To solve it:\n  treesolve solve {} --local\n",
      Printable(files.network.string()), Printable(files.answer.string()),
      ShellWord(files.network)));
  return 0;
}

}  // namespace treesolve
