#include <fmt/core.h>

#include <random>

#include "common/io/equations_file.h"
#include "common/io/gzip.h"
#include "tests/common/io/file_test.h"

namespace treesolve {
namespace {

using namespace std::complex_literals;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string kBanner = "%%MatrixMarket matrix ";
const std::string kGeneral = kBanner + "coordinate real general\n";

class Market : public FileTest {
 protected:
  Equations Read(const std::string& matrix, int rows) {
    return ReadEquations(Write("A.mtx", matrix),
                         Write("b.mtx", fmt::format("{}{} 1 0\n", kGeneral, rows)));
  }

  void ExpectMatrix(const std::string& text, Rows rows) {
    for (Numbers& row : rows) row.emplace_back(0);
    EXPECT_EQ(Augmented(Read(text, static_cast<int>(rows.size()))), rows) << text.substr(0, 200);
  }
};

TEST_F(Market, FillsInTheOtherTriangleWithoutDoublingTheDiagonal) {
  const Rows symmetric{{1, 2, 3}, {2, 4, 5}, {3, 5, 6}};
  ExpectMatrix(kBanner + "array real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n", symmetric);
  ExpectMatrix(kBanner + "coordinate real symmetric\n2 2 2\n1 1 1\n2 1 2\n", {{1, 2}, {2, 0}});
  ExpectMatrix(kBanner + "coordinate real symmetric\n2 2 2\n1 1 1\n1 2 2\n", {{1, 2}, {2, 0}});
  ExpectMatrix(kBanner + "coordinate complex symmetric\n2 2 1\n2 1 0 1\n", {{0, 1i}, {1i, 0}});

  const Rows skew{{0, -1, -2}, {1, 0, -3}, {2, 3, 0}};
  ExpectMatrix(kBanner + "array real skew-symmetric\n3 3\n1\n2\n3\n", skew);
  ExpectMatrix(kBanner + "coordinate real skew-symmetric\n3 3 3\n3 2 3\n2 1 1\n3 1 2\n", skew);

  const Rows hermitian{{1, 2. - 3i}, {2. + 3i, 4}};
  ExpectMatrix(kBanner + "array complex hermitian\n2 2\n1 0\n2 3\n4 0\n", hermitian);
  ExpectMatrix(kBanner + "coordinate complex hermitian\n2 2 3\n1 1 1 0\n2 1 2 3\n2 2 4 0\n",
               hermitian);
}

TEST_F(Market, ReadsPatternsIntegersAndArrays) {
  ExpectMatrix(kBanner + "coordinate pattern general\n1 2 1\n1 2\n", {{0, 1}});
  ExpectMatrix(kBanner + "coordinate pattern symmetric\n2 2 1\n2 1\n", {{0, 1}, {1, 0}});
  ExpectMatrix(kBanner + "coordinate integer general\n1 1 1\n1 1 -5000000000\n", {{-5e9}});
  ExpectMatrix(kBanner + "array real general\n2 3\n1\n2\n3\n4\n5\n6\n", {{1, 3, 5}, {2, 4, 6}});
}

TEST_F(Market, SumsRepeatsAndStillDeclaresEmptyColumns) {
  const std::string text = kGeneral + "2 4 6\n2 3 1\n1 2 5\n2 3 2\n1 2 -5\n1 1 7\n2 4 0\n";
  ExpectMatrix(text, {{7, 0, 0, 0}, {0, 0, 3, 0}});
  EXPECT_THAT(Read(text, 2).unknowns, ElementsAre("1", "3"));
  EXPECT_EQ(Read(text, 2).numbered, 4);
}

TEST_F(Market, AComplexFileOfRealNumbersIsReal) {
  EXPECT_FALSE(
      Read(kBanner + "coordinate complex general\n1 1 2\n1 1 1 2\n1 1 1 -2\n", 1).is_complex());
}

TEST_F(Market, ReadsLooseSpelling) {
  const Rows row{{0.45, 1, 0.015, -2}};
  ExpectMatrix(
      "\xEF\xBB\xBF%%MATRIXMARKET MATRIX COORDINATE REAL GENERAL\r\n% caf\xE9\r\n\r\n 1 4 4\r\n"
      "1 1 .45\r\n\r\n1\t2  +1 \r\n1 3 1.5D-02\r\n1 4 \u22122",
      row);
  ExpectMatrix(kBanner + "array real general\r1 4\r.45\r1.\r15e-3\r-2\r", row);
}

TEST_F(Market, MatchesADenseSumOverManyBlocksPlainOrGzipped) {
  constexpr int kSize = 40;
  constexpr int kEntries = 30'000;
  std::mt19937 random(1);
  Rows dense(kSize, Numbers(kSize));
  std::string text = fmt::format("{0}{1} {1} {2}\n", kGeneral, kSize, kEntries);
  for (int k = 0; k < kEntries; ++k) {
    const size_t i = random() % kSize;
    const size_t j = random() % kSize;
    const double value = std::normal_distribution()(random);
    dense[i][j] += value;
    text += fmt::format("{} {} {}\r\n", i + 1, j + 1, value);
  }
  ExpectMatrix(text, dense);
  const std::string packed = Gzip(text);
  ExpectMatrix(packed, dense);
  EXPECT_THAT(RefusalOf([&] { Read(packed.substr(0, packed.size() - 3), kSize); }),
              HasSubstr("A.mtx: cannot be read: its gzip data is damaged or cut short"));
}

TEST_F(Market, RefusesBadMatricesAtTheirLine) {
  ExpectRefusals("A.mtx",
                 {{"", 1, "starts with a line such as"},
                  {"2 2 1\n1 1 1\n", 1, "starts with a line such as"},
                  {kBanner + "coordinate real\n", 1, "five words"},
                  {kBanner + "coordinate float general\n", 1, "'float' is not"},
                  {kBanner + "array pattern general\n", 1, "array form"},
                  {kGeneral + "2 2\n", 2, "size line"},
                  {kGeneral + "2 -2 1\n", 2, "not a number of columns"},
                  {kGeneral + "2 2 1000000000000\n", 2, "the limit is"},
                  {kGeneral + "99999999999999999999 2 1\n", 2, "the limit is"},
                  {kBanner + "array real general\n1000000 1000000\n", 2, "the limit is"},
                  {kGeneral + "2 2 2000000000\n1 1 1\n", 3, "ends after 1 of the 2000000000"},
                  {kGeneral + "2 2 1\n1 1 1\n\n2 2 1\n", 5, "more entries than the 1"},
                  {kGeneral + "2 2 1\n0 1 1\n", 3, "row index '0'"},
                  {kGeneral + "2 2 1\n1 3 1\n", 3, "column index '3'"},
                  {kGeneral + "2 2 1\n1 1.5 1\n", 3, "column index '1.5'"},
                  {kGeneral + "2 2 1\n1 1\n", 3, "3 numbers on each line"},
                  {kGeneral + "2 2 1\n1 1 1 2\n", 3, "3 numbers on each line"},
                  {kGeneral + "2 2 1\n1 1 1,5\n", 3, "decimal point"},
                  {kGeneral + "2 2 1\n1 1 NaN\n", 3, "not a finite number"},
                  {kGeneral + "2 2 1\n1 1 -inf\n", 3, "not a finite number"},
                  {kGeneral + "2 2 1\n1 1 1e999\n", 3, "not a finite number"},
                  {kGeneral + "2 2 2\n1 1 1e308\n1 1 1e308\n", 4, "add up to infinity"},
                  {kBanner + "coordinate real symmetric\n2 3 0\n", 2, "not square"},
                  {kBanner + "coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1\n", 4, "both sides"},
                  {kBanner + "coordinate real skew-symmetric\n2 2 1\n1 1 1\n", 3, "must be zero"},
                  {kBanner + "coordinate complex hermitian\n2 2 1\n1 1 1 1\n", 3, "must be real"}},
                 [&](const std::string& text) { Read(text, 2); });
}

TEST_F(Market, ReadsAndChecksTheRightHandSide) {
  const std::filesystem::path matrix = Write("A.mtx", kGeneral + "3 1 0\n");
  const auto read = [&](const std::string& text) {
    return ValuesOf(ReadEquations(matrix, Write("b.mtx", text)).readings);
  };
  const std::string array = kBanner + "array real general\n";
  EXPECT_EQ(read(array + "1 3\n1\n2\n3\n"), (Numbers{1, 2, 3}));
  EXPECT_EQ(read(kBanner + "coordinate complex general\n3 1 3\n2 1 1 0\n1 1 0 1\n2 1 2 0\n"),
            (Numbers{1i, 3, 0}));
  ExpectRefusals("b.mtx",
                 {{array + "%\n2 1\n1\n2\n", 3, "has 2 values, but the matrix has 3 rows"},
                  {array + "3 2\n", 2, "one column"},
                  {array + "3 1\n1\ninf\n3\n", 4, "not a finite number"}},
                 read);
  EXPECT_THAT(RefusalOf([&] { ReadEquations(matrix, ""); }), HasSubstr("needs a right-hand side"));
  EXPECT_THAT(RefusalOf([&] { ReadEquations(matrix, Path("absent.mtx")); }),
              HasSubstr("absent.mtx: cannot be read: No such file"));
  EXPECT_THAT(RefusalOf([&] { ReadEquations(matrix, Path("")); }), HasSubstr("Is a directory"));
}

}  // namespace
}  // namespace treesolve
