#include "coordinator/cli/parser.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "common/base/choices.h"
#include "common/base/error.h"
#include "common/base/text.h"
#include "common/base/version.h"
#include "coordinator/cli/console.h"
#include "coordinator/topology/suggestion.h"

namespace treesolve {
namespace {

constexpr const char* kPurpose =
    "Solves Ax = b where the equations are spread over a tree of treesolve-node daemons.";

constexpr const char* kFooter = R"(Examples:
  treesolve demo
  treesolve example sensors --out net
  treesolve solve net/network.yaml --local
  treesolve solve --help

Exit codes:
  0 converged   1 failure   2 bad input or usage   3 stopped or diverged   4 partial)";

void AddArgument(CLI::App& app, const Argument& argument) {
  const auto set = [argument](const std::string& text) {
    try {
      argument.set(text);
    } catch (const Error& error) {
      throw BadInput(fmt::format("{}: {}", argument.name, error.what()));
    }
  };
  if (argument.name.starts_with('-') && argument.value_name.empty()) {
    app.add_flag_callback(
           argument.name, [set] { set(""); }, argument.help)
        ->disable_flag_override();
  } else {
    app.add_option_function<std::string>(argument.name, set, argument.help)
        ->type_name(argument.value_name)
        ->required(argument.required);
  }
}

void Describe(CLI::App& command, const std::vector<Argument>& arguments,
              const std::vector<std::string>& examples) {
  for (const Argument& argument : arguments) AddArgument(command, argument);
  command.footer(fmt::format("Examples:\n  {}", fmt::join(examples, "\n  ")));
}

// CLI11's own words, but for the two commonest slips.
std::string Explain(const CLI::ParseError& error, const CLI::App& app,
                    const std::vector<Argument>& arguments, const std::string& last_word) {
  std::vector<std::string_view> options;
  for (const Argument& argument : arguments) {
    if (!argument.name.starts_with('-')) continue;
    options.push_back(argument.name);
    if (argument.name == last_word && !argument.value_name.empty() &&
        dynamic_cast<const CLI::ArgumentMismatch*>(&error) != nullptr) {
      return fmt::format("{} needs a value: {}", argument.name, argument.value_name);
    }
  }
  for (const std::string& word : app.remaining(/*recurse=*/true)) {
    if (!word.starts_with("--") || word == "--") continue;
    const std::string option = word.substr(0, word.find('='));
    return fmt::format("there is no option {}{}", Printable(option), DidYouMean(option, options));
  }
  return Printable(error.what());
}

}  // namespace

int RunCommandLine(const std::vector<Command>& commands, const std::vector<std::string>& words) {
  CLI::App app(kPurpose, "treesolve");
  app.set_help_flag("-h,--help", "Show this help");
  app.set_version_flag("--version", fmt::format("treesolve {}", Version()), "Show the version");
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(28);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.get_formatter()->label("REQUIRED", "(required)");
  std::vector<std::string> names;
  for (const Command& command : commands) {
    app.add_subcommand(command.name, command.purpose)->group("Commands");
    names.push_back(command.name);
  }
  app.footer(kFooter);

  const bool names_command = !words.empty() && !words.front().starts_with('-');
  if (names_command) ParseChoice(words.front(), names);
  const auto parse = [&] {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
    if (app.get_subcommands().empty()) throw BadInput("no command was given\n\n" + app.help());
  };
  std::vector<Argument> known;
  try {
    const auto word = std::ranges::find_first_of(words, names);
    if (word == words.end()) parse();  // With no command, it always throws.
    return commands[ParseChoice(*word, names)].run(
        [&](const auto& arguments, const auto& examples) {
          Describe(*app.get_subcommand(*word), arguments, examples);
          known = arguments;
          parse();
        });
  } catch (const CLI::CallForHelp&) {
    Print(app.help());
  } catch (const CLI::CallForVersion& version) {
    Print(fmt::format("{}\n", version.what()));
  } catch (const CLI::ParseError& error) {
    const std::string cause = Explain(error, app, known, words.empty() ? "" : words.back());
    if (cause.ends_with('?')) throw BadInput(cause);
    throw BadInput(fmt::format("{}; see 'treesolve {}--help'", cause,
                               names_command ? words.front() + " " : ""));
  }
  return 0;
}

}  // namespace treesolve
