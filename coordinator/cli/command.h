#pragma once

#include <functional>
#include <string>
#include <vector>

namespace treesolve {

// Stores an argument's text in the variable that it is for. Throws bad input with the cause.
using Setter = std::function<void(const std::string&)>;

// One thing that a command takes. A name with dashes is an option; any other is positional.
struct Argument {
  std::string name;
  std::string value_name;  // As in "FILE". An option without one is a switch.
  std::string help;
  Setter set;
  bool required = false;
};

inline Argument Required(Argument argument) {
  argument.required = true;
  return argument;
}

inline std::vector<Argument> Joined(std::initializer_list<std::vector<Argument>> lists) {
  std::vector<Argument> all;
  for (const auto& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

// Sets a command's arguments from the command line. The examples are for `--help`. After that
// request, or a mistake in usage, it does not return. The arguments are plain data, which keeps the
// parsing library out of every file but one.
using Parser = std::function<void(const std::vector<Argument>& arguments,
                                  const std::vector<std::string>& examples)>;

// Each command has a file of its own, and a row in the table in main.cc. It parses before it does
// anything else, and returns the exit code or throws an Error.
int DemoCommand(const Parser& parse);
int ExampleCommand(const Parser& parse);
int SplitCommand(const Parser& parse);
int TreeCommand(const Parser& parse);
int CertsCommand(const Parser& parse);
int ComposeCommand(const Parser& parse);
int KubernetesCommand(const Parser& parse);
int UpCommand(const Parser& parse);
int StatusCommand(const Parser& parse);
int SolveCommand(const Parser& parse);
int AnalyzeCommand(const Parser& parse);
int PushCommand(const Parser& parse);
int ServeCommand(const Parser& parse);

}  // namespace treesolve
