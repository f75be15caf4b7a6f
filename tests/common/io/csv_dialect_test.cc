#include "common/io/equations_file.h"
#include "common/io/gzip.h"
#include "tests/common/io/file_test.h"

namespace treesolve {
namespace {

using namespace std::complex_literals;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string kClean = "id,d\u00e9bit,y,b,sigma\nm1,1,-2.5,3.02,0.1\nm2,,1,1234.5,0.2\n";
const std::string kLatin1 = "id,d\351bit,y,b,sigma\nm1,1,-2.5,3.02,0.1\nm2,,1,1234.5,0.2\n";

// A Latin-1 byte is its own code point.
std::string Widen(std::string_view latin1, size_t width, bool big_endian) {
  std::string bytes;
  for (const char c : latin1) {
    const std::string zeros(width - 1, '\0');
    bytes += big_endian ? zeros + c : c + zeros;
  }
  return bytes;
}

std::string Replace(std::string text, std::string_view from, std::string_view to) {
  for (size_t i = text.find(from); i != std::string::npos; i = text.find(from, i + to.size())) {
    text.replace(i, from.size(), to);
  }
  return text;
}

class CsvDialect : public FileTest {
 protected:
  Equations Read(const std::string& text) { return ReadEquations(Write("e.csv", text), ""); }

  void ExpectClean(const std::string& text) {
    SCOPED_TRACE(text);
    const Equations equations = Read(text);
    EXPECT_THAT(equations.unknowns, ElementsAre("d\u00e9bit", "y"));
    EXPECT_EQ(Augmented(equations), (Rows{{1, -2.5, 3.02}, {0, 1, 1234.5}}));
    EXPECT_THAT(equations.ids, ElementsAre("m1", "m2"));
    EXPECT_THAT(equations.sigmas, ElementsAre(0.1, 0.2));
  }
};

TEST_F(CsvDialect, Encodings) {
  ExpectClean(kClean);
  ExpectClean(Gzip(kClean));
  ExpectClean("\xEF\xBB\xBF" + kClean);
  ExpectClean("\xFF\xFE" + Widen(kLatin1, 2, false));
  ExpectClean("\xFE\xFF" + Widen(kLatin1, 2, true));
  ExpectClean(Widen(kLatin1, 2, false));
  ExpectClean(Widen(kLatin1, 2, true));
  ExpectClean(std::string("\xFF\xFE\0\0", 4) + Widen(kLatin1, 4, false));
  EXPECT_THAT(WarningsOf([&] { ExpectClean(kLatin1); }),
              HasSubstr("e.csv:1: the text is not UTF-8"));
  EXPECT_THAT(Read("\x80,b\n1,1\n").unknowns, ElementsAre("\u20ac"));
  ExpectRefusals("e.csv",
                 {{"id,x,b\n\x81,1,1\n", 2, "neither UTF-8 nor Windows-1252"},
                  {"\xFF\xFE" + Widen(kLatin1, 2, false) + "x", 1, "UTF-16LE"}},
                 [&](const std::string& text) { Read(text); });
}

TEST_F(CsvDialect, SeparatorsAndLineEnds) {
  for (const char* separator : {";", "\t", "|", " , ", "\u00a0;"})
    ExpectClean(Replace(kClean, ",", separator));
  for (const char* end : {"\r\n", "\r", "\r\r\n", ",,\n", "\n\n,,,,\n", "\n# note\n"}) {
    ExpectClean(Replace(kClean, "\n", end));
  }
  ExpectClean(kClean.substr(0, kClean.size() - 1));
  ExpectClean(Replace('"' + Replace(kClean, ",", "\",\""), "\n", "\"\n\"") + '"');
}

TEST_F(CsvDialect, TitlesAndCapitals) {
  for (const char* title :
       {"North meters\n\n", "sep=,\n", "Site 4,,,,\n", "Pipes a, b, c\n", "Pipes a; b\n", "# "}) {
    ExpectClean(title + kClean);
  }
  ExpectClean(Replace(Replace(kClean, "id,", "ID,"), "b,sigma", "B,Sigma"));
}

TEST_F(CsvDialect, AnIdCanBeAKeyword) {
  EXPECT_THAT(Read("id,x,b\nb,1,2\n").ids, ElementsAre("b"));
}

TEST_F(CsvDialect, Numbers) {
  const std::string german = Replace(Replace(kClean, ",", ";"), ".", ",");
  ExpectClean(german);
  for (const char* grouped : {"1.234", "1 234", "1\u00a0234", "1'234"})
    ExpectClean(Replace(german, "1234", grouped));
  ExpectClean(Replace(kClean, "1234.5", "\"1,234.5\""));
  ExpectClean(Replace(kClean, "-", "\u2212"));
  EXPECT_EQ(Augmented(Read("x;b\n1,5-0,5i;1,5E\u221201\n")), (Rows{{1.5 - 0.5i, 0.15}}));
  EXPECT_EQ(Augmented(Read("x,b\n1.234,2\n")), (Rows{{1.234, 2}}));
  EXPECT_EQ(Augmented(Read("x;b\n1.234e2;2\n")), (Rows{{123.4, 2}}));
}

TEST_F(CsvDialect, ALaterNumberSettlesAnEarlierOne) {
  EXPECT_EQ(Augmented(Read("x;b\n1;1,234\n1;0,125\n")), (Rows{{1, 1.234}, {1, 0.125}}));
  const std::string grouped = "x;b\n1;1,234\n1;0.125\n";
  EXPECT_EQ(Augmented(Read(grouped)), (Rows{{1, 1234}, {1, 0.125}}));
  EXPECT_THAT(WarningsOf([&] { Read(grouped); }),
              HasSubstr("'1,234' is read as 1234, because line 3"));
}

TEST_F(CsvDialect, RefusesWhatNothingSettles) {
  ExpectRefusals("e.csv",
                 {{"x;b\n1;1,234\n", 2, "1234 with a decimal point and 1.234 with a decimal comma"},
                  {"x;b\n1;1.234\n", 2, "1.234 with a decimal point and 1234 with a decimal comma"},
                  {"x,b\n1,\"1,234\"\n", 2, "ambiguous"},
                  {"id;x;b\n0,5;1;1,234\n", 2, "ambiguous"},
                  {"x;b\n1;0,5\n1;0.5\n", 3, "does not fit the decimal comma of line 2"},
                  {"x;b\n1;12,34,5\n", 2, "not a number"},
                  {"x;b\n1;1 2\n", 2, "not a number"},
                  {"x;b\n1;5%\n", 2, "not a number"}},
                 [&](const std::string& text) { Read(text); });
}

}  // namespace
}  // namespace treesolve
