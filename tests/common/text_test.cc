#include "common/base/text.h"

#include <gtest/gtest.h>

namespace treesolve {
namespace {

TEST(Text, RecognisesUtf8) {
  EXPECT_TRUE(IsUtf8("d\u00e9bit \u6d41\u91cf \U0001F30A"));
  // A stray byte, a cut character, an overlong form, a surrogate, and a code past the last.
  for (const char* bad : {"\x80", "\xE6\xB5", "\xC0\xAF", "\xED\xA0\x80", "\xF4\x90\x80\x80"}) {
    EXPECT_FALSE(IsUtf8(bad)) << Printable(bad);
  }
}

TEST(Text, SpellsOutWhatATerminalWouldObey) {
  EXPECT_EQ(Printable("a\x1b[2J\n\xC2\x9B\xFF\u00e9"), "a\\x1b[2J\\x0a\\xc2\\x9b\\xff\u00e9");
}

TEST(Text, CutsALongQuoteBetweenCharacters) {
  EXPECT_EQ(Quoted("flow"), "'flow'");
  const std::string start = std::string(79, 'x') + "\u00e9";
  EXPECT_EQ(Quoted(start + "more"), "'" + start + "...'");
}

TEST(Text, TrimsOnlyTheEnds) {
  EXPECT_EQ(TrimBlanks(" \ta b\t "), "a b");
  EXPECT_EQ(TrimSpaces("\u00a0 \u00e9 \u00e0\u200b "), "\u00e9 \u00e0");
  EXPECT_EQ(TrimSpaces("\u00a0"), "");
}

TEST(Text, LowersOnlyAscii) { EXPECT_EQ(AsciiLowercase("Sigma \u00c9"), "sigma \u00c9"); }

TEST(Text, Counts) {
  EXPECT_EQ(Counted(1, "row"), "1 row");
  EXPECT_EQ(Counted(0, "row"), "0 rows");
}

TEST(Text, DecodesOnlyWholeEscapes) { EXPECT_EQ(PercentDecoded("a%2Fb%2fc%zz%4"), "a/b/c%zz%4"); }

// Topics and injected errors depend on these values.
TEST(Text, HashesByFnv1a) {
  EXPECT_EQ(StableHash(""), 0xcbf29ce484222325);
  EXPECT_EQ(StableHash("a"), 0xaf63dc4c8601ec8c);
}

}  // namespace
}  // namespace treesolve
