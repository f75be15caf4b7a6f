#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

// Handling of text that users wrote.

namespace treesolve {

bool IsUtf8(std::string_view text);

// Spells control characters and invalid bytes as \xNN, so that a terminal shows them as text.
std::string Printable(std::string_view text);

// For a message: printable, in single quotes, and cut short if it is long.
std::string Quoted(std::string_view text);

// Each quoted, between commas; a long list ends in "and 5 more". `total` counts those that the
// caller has left out already too.
std::string QuotedList(std::span<const std::string> names, size_t total = 0);

// One of A to Z, a to z and 0 to 9, in any locale.
bool IsAsciiAlphanumeric(char c);

// Changes only the letters A to Z.
std::string AsciiLowercase(std::string_view text);

// Without spaces and tabs at either end.
std::string_view TrimBlanks(std::string_view text);

// Also without the no-break and zero-width spaces that come with text pasted from a page.
std::string_view TrimSpaces(std::string_view text);

// "1 row" or "2 rows", for a noun whose plural adds an s.
std::string Counted(size_t count, std::string_view noun);

// With each %XX turned into its byte. A % that starts no such escape stands for itself.
std::string PercentDecoded(std::string_view text);

// FNV-1a, which unlike std::hash is the same in every run and on every machine.
uint64_t StableHash(std::string_view text);

}  // namespace treesolve
