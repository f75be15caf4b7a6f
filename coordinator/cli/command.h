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

// What `--help` says of a command.
struct Usage {
  std::string name;
  std::string purpose;
  std::vector<std::string> examples;
};

// One of treesolve's subcommands. It describes its arguments as plain data, which keeps the parsing
// library out of every file but one.
class Command {
 public:
  virtual ~Command() = default;

  virtual Usage usage() const = 0;
  // Their setters write to this object.
  virtual std::vector<Argument> Arguments() = 0;
  // Returns the exit code, or throws an Error.
  virtual int Run() = 0;
};

}  // namespace treesolve
