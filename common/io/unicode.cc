#include "common/io/unicode.h"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "common/base/text.h"

namespace treesolve {
namespace {

std::string Decomposed(std::string_view text, int more_options) {
  const auto options =
      static_cast<utf8proc_option_t>(UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | more_options);
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                             std::ssize(text), &bytes, options);
  const std::unique_ptr<void, void (*)(void*)> owner(bytes, std::free);
  return size < 0 ? std::string(text) : std::string(bytes, bytes + size);
}

}  // namespace

std::string CaseFolded(std::string_view text) {
  if (std::ranges::all_of(text, [](char c) { return (c & 0x80) == 0; })) {
    return AsciiLowercase(text);
  }
  return Decomposed(text, UTF8PROC_CASEFOLD | UTF8PROC_IGNORE | UTF8PROC_LUMP);
}

std::string WithoutAccents(std::string_view text) { return Decomposed(text, UTF8PROC_STRIPMARK); }

}  // namespace treesolve
