#pragma once

#include <string>
#include <string_view>

// Handling of text that users wrote.

namespace treesolve {

bool IsUtf8(std::string_view text);

// Spells control characters and invalid bytes as \xNN, so that a terminal shows them as text.
std::string Printable(std::string_view text);

// For a message: printable, in single quotes, and cut short if it is long.
std::string Quoted(std::string_view text);

// Changes only the letters A to Z.
std::string AsciiLowercase(std::string_view text);

// Without spaces and tabs at either end.
std::string_view TrimBlanks(std::string_view text);

}  // namespace treesolve
