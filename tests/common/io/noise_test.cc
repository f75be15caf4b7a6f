// Sigmas, missing readings and correlations, in each form of file.

#include "common/io/changes_file.h"
#include "common/io/equations_file.h"
#include "common/model/correlations.h"
#include "common/model/row_ids.h"
#include "common/model/sigmas.h"
#include "tests/common/io/file_test.h"

namespace treesolve {
namespace {

using testing::DoubleEq;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;

class Noise : public FileTest {
 protected:
  Equations Read(const std::string& text) { return ReadEquations(Write("e.csv", text), {}); }

  Equations Correlated(const std::string& pairs) {
    const char* rows =
        "id,x,b,sigma\na,1,1,1\nb,1,1,2%\nc,1,1,1\ngone,1,NaN,1\nbare,1,1,\nexact,1,1,0\n1.5,1,1,"
        "1\n";
    return ReadEquations(Write("e.csv", rows), {}, Write("c.csv", pairs));
  }
};

TEST_F(Noise, EachKindOfSigmaInTheWideAndTheLongForm) {
  const Equations wide = Read(
      "id,x,b,sigma\na,1,-50,2%+0.1\nb,1,3+4i,1e+0 + 10 "
      "%\nc,1,0,0\nd,1,7,Inf\ne,1,0,2%\nf,1,NaN,0\n");
  const Equations tall = ReadEquations(
      Write("l.csv", "id,unknown,coefficient\na,x,1\nb,x,1\nc,x,1\nd,x,1\ne,x,1\nf,x,1\n"),
      Write("r.csv", "id;b;sigma\na;-50;2%+0,1\nb;3+4i;10%+1\nc;0;0\nd;7;inf\ne;0;2%\nf;NA;0\n"));
  for (const Equations& equations : {wide, tall}) {
    EXPECT_THAT(equations.sigmas, Pointwise(DoubleEq(), {1.1, 1.5, 0.0}));
    EXPECT_THAT(equations.exact, ElementsAre(false, false, true));
    ASSERT_EQ(equations.waiting.size(), 3);
    EXPECT_TRUE(equations.waiting[0].is_off());
    EXPECT_EQ(equations.waiting[0].reading, Complex(7));
    EXPECT_EQ(equations.waiting[1].sigma, (StatedSigma{.percent = 2}));
    EXPECT_EQ(equations.waiting[2].reading, std::nullopt);
    EXPECT_EQ(equations.waiting[2].sigma, StatedSigma());
  }
}

TEST_F(Noise, EachSpellingOfAMissingReading) {
  for (const std::string cell :
       {"NaN", "-nan", "NA", "#N/A", "NULL", "-", "(nan+nanj)", "1+nani"}) {
    const Equations equations = Read("x,b\n1," + cell + "\n2,4\n");
    EXPECT_THAT(AllRowIds(equations), ElementsAre("2", "1")) << cell;
    EXPECT_TRUE(HasPlainNoise(equations));
  }
}

TEST_F(Noise, SigmasThatMakeNoSense) {
  const std::string row = "x,b,sigma\n1,1,";
  ExpectRefusals("e.csv",
                 {{row + "-2%\n", 2, "not a positive"},
                  {row + "2%+-1\n", 2, "not a positive"},
                  {row + "2i%\n", 2, "not a positive"},
                  {row + "2%-0.1\n", 2, "a sigma reads like"},
                  {row + "1-2%\n", 2, "a sigma reads like"},
                  {row + "2%+\n", 2, "a sigma reads like"},
                  {row + "2%+1%\n", 2, "a sigma reads like"},
                  {row + "%\n", 2, "a sigma reads like"},
                  {row + "2%+inf\n", 2, "not a finite"},
                  {row + "-inf\n", 2, "not a finite"},
                  {row + "nan\n", 2, "not a finite"},
                  {row + "1e999\n", 2, "not a finite"},
                  {row + "1e-999\n", 2, "too small"},
                  {row + "0%\n", 2, "may be rounded"},
                  {"x;b;sigma\n1;1;1,250%\n", 2, "ambiguous"},
                  {"x;b;sigma\n1;1,5;0.5%\n", 2, "decimal comma"},
                  {"x,b\n1,2%\n", 2, "not a number"}},
                 [&](const std::string& text) { Read(text); });
}

TEST_F(Noise, TheFixedPartBesideAPercentageMustBeInTheUnitOfTheReading) {
  EXPECT_THAT(RefusalOf([&] { Read("x,b (m),sigma (mm)\n1,100,2%+5\n"); }),
              HasSubstr("e.csv:2: '2%+5' in column 'sigma (mm)' is in 'mm'"));
  EXPECT_THAT(Read("x,b (m),sigma (mm)\n1,100,2%\n").sigmas, ElementsAre(2));
  EXPECT_THAT(Read("x,b (m),sigma (m)\n1,100,2%+5\n").sigmas, ElementsAre(7));
  EXPECT_THAT(Read("x,b (m),sigma (%)\n1,100,2%+5\n").sigmas, ElementsAre(7));
}

TEST_F(Noise, ASigmaOfZeroBesideAnEmptyReadingIsNotExact) {
  Equations equations;
  EXPECT_THAT(WarningsOf([&] { equations = Read("x,b,sigma\n1,,0\n1,,2%\n"); }),
              HasSubstr("e.csv:2: the sigma '0' is ignored"));
  EXPECT_EQ(equations.waiting.at(0).sigma, std::nullopt);
  EXPECT_EQ(equations.waiting.at(1).sigma, (StatedSigma{.percent = 2}));
}

TEST_F(Noise, ARowOfTotalsIsSuspectEvenWhereItsSumIsMissing) {
  EXPECT_THAT(WarningsOf([&] { Read("id,x,b\na,1,NaN\nTotal,1,NaN\n"); }),
              HasSubstr("e.csv:3: the row 'Total'"));
}

TEST_F(Noise, MatrixMarketRowsWaitForTheirReadings) {
  const std::string banner = "%%MatrixMarket matrix ";
  const auto matrix =
      Write("a.mtx", banner + "coordinate real general\n3 2 3\n1 1 2\n2 2 3\n3 1 4\n");
  for (const char* rhs : {"array real general\n3 1\n5\nNaN\n6\n",
                          "coordinate complex general\n3 1 3\n1 1 5 0\n2 1 1 nan\n3 1 6 0\n"}) {
    const Equations equations = ReadEquations(matrix, Write("b.mtx", banner + rhs));
    EXPECT_EQ(Augmented(equations), (Rows{{2, 0, 5}, {4, 0, 6}}));
    EXPECT_THAT(AllRowIds(equations), ElementsAre("1", "3", "2"));
    EXPECT_THAT(equations.waiting.at(0).unknowns, ElementsAre("2"));
  }
}

TEST_F(Noise, AnUpdateTellsAMissingReadingFromAnEmptyOne) {
  const RowChanges changes = ReadChanges(Write("u.csv", "id,b,sigma\na,,0\nb,NaN,NaN\nc,1,2%+3\n"));
  ASSERT_EQ(changes.rows.size(), 2);
  EXPECT_TRUE(IsMissing(changes.rows[0].reading.value()));
  EXPECT_EQ(changes.rows[0].sigma, std::nullopt);
  EXPECT_EQ(changes.rows[1].sigma, 3);
  EXPECT_EQ(changes.rows[1].sigma_percent, 2);
}

TEST_F(Noise, CorrelationsAreKeptInOneOrder) {
  const Equations equations = Correlated(
      "Other;ID;Correlation\n1.5;bare;0\na;c;-0,25\nb;gone;0,5\nc;a;-0,25\ngone;a;0,1\n");
  EXPECT_EQ(equations.correlations,
            (std::vector<Correlation>{{"a", "c", -0.25}, {"a", "gone", 0.1}, {"b", "gone", 0.5}}));
  const std::vector<CorrelatedGroup> groups = CorrelatedGroups(equations);
  ASSERT_EQ(groups.size(), 1);
  EXPECT_THAT(groups[0].rows, ElementsAre(0, 2));
  EXPECT_EQ(groups[0].correlations, (Square{{1, -0.25}, {-0.25, 1}}));
}

TEST_F(Noise, CorrelationsThatMakeNoSense) {
  const std::string head = "id,other,correlation\n";
  ExpectRefusals(
      "c.csv",
      {{head + "a,B,0.5\n", 2, "no row has the id 'B'; 'b' differs"},
       {head + "a,a,0.5\n", 2, "'a' is correlated with itself"},
       {head + "a,b,-1\n", 2, "'a' and 'b' is -1"},
       {head + "a,b,0.5\nb,a,0.4\n", 3, "both 0.5 and 0.4"},
       {head + "a,bare,0.5\n", 2, "'bare' has no sigma"},
       {head + "exact,a,0.5\n", 2, "'exact' is exact"},
       {head + "c,1.5,0.1\na,gone,0.9\ngone,b,0.9\n", 3, "among 'a', 'b', 'gone'"},
       {head + "a,b,\n", 2, "is empty"},
       {",other,correlation\n1.5,a,0.5\n", 1, "name it 'id'"},
       {"id,other,correlation (old),correlation (new)\na,b,0.5,0.4\n", 1, "name one 'correlation'"},
       {head + "a,b,0.1i\n", 2, "not a real number"},
       {head + "a,b,nan\n", 2, "not a finite number"},
       {"id,a,b\na,1,0.5\n", 1, "'id', 'other', 'correlation'"}},
      [&](const std::string& text) { Correlated(text); });
}

}  // namespace
}  // namespace treesolve
