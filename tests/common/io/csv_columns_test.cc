#include "common/io/equations_file.h"
#include "common/io/name_lookup.h"
#include "tests/common/io/file_test.h"

namespace treesolve {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Columns : public FileTest {
 protected:
  Equations Read(const std::string& text) { return ReadEquations(Write("e.csv", text), ""); }
  std::vector<std::string> Doubts(const std::string& text) { return Read(text).notes.doubts; }
};

TEST_F(Columns, AnIndexIsNoUnit) {
  EXPECT_THAT(Read("sigma[1],b[2],b\n1,1,1\n").unknowns, ElementsAre("sigma[1]", "b[2]"));
  EXPECT_THAT(Read("sigma[xx],sigma[yy],b\n1,1,1\n").unknowns,
              ElementsAre("sigma[xx]", "sigma[yy]"));
  EXPECT_THAT(Doubts("p,b,sigma(x)\n1,1,1\n"), Contains(HasSubstr("is taken for the sigma")));
}

TEST_F(Columns, BComesBeforeItsStandIns) {
  const Equations equations = Read("key,value\nserial,7\n\na,b,y\n1,2,3\n");
  EXPECT_EQ(Augmented(equations), (Rows{{1, 3, 2}}));
  EXPECT_THAT(equations.notes.doubts, ElementsAre(HasSubstr("'y' for an unknown")));
  EXPECT_THAT(Doubts("x,y,b\n1,2,3\n"), IsEmpty());
  EXPECT_THAT(Doubts("A,B,b\n1,2,3\n"), IsEmpty());
  EXPECT_THAT(Read("x,y,reading\n1,2,3\n").unknowns, ElementsAre("x", "y"));
  EXPECT_THAT(Read("id,p,value\nb,1,2\nc,1,3\n").ids, ElementsAre("b", "c"));
}

TEST_F(Columns, WarnsOfNumbersThatMayBeNoCoefficients) {
  for (const std::string name : {"sd", "Error", "variance", "weight", "site", "SD (m)"}) {
    const Equations equations = Read("p,b," + name + "\n1,2,3\n");
    EXPECT_THAT(equations.unknowns, ElementsAre("p", name));
    EXPECT_THAT(equations.notes.doubts, ElementsAre(HasSubstr("'" + name + "' looks like")));
  }
}

TEST_F(Columns, OnlyAHashAndASpaceStartAComment) {
  const Equations equations = Read("id,p,b\n#3,1,2\n# it's \"off,1,5\n# a,\"b\n\"# 4\",1,3\n");
  EXPECT_THAT(equations.ids, ElementsAre("#3", "# 4"));
  EXPECT_THAT(Doubts("id,p,b\n#3,1,2\n"), IsEmpty());
  EXPECT_THAT(Doubts("id,p,b\n#m3,1,2\n"), ElementsAre(HasSubstr("put a space after the #")));
}

TEST_F(Columns, DashesAreUnitsOnlyWithoutAnId) {
  EXPECT_EQ(Augmented(Read("id,p,b\n,-,-\nm,1,2\n")), (Rows{{1, 2}}));
  EXPECT_EQ(Read("id,p,b,sigma\nm,,-,-\nn,1,2,1\n").waiting.size(), 1);
}

TEST_F(Columns, TheLongFormHasTheSameSpellings) {
  const Equations equations = ReadEquations(Write("e.csv", ",id,unknown,coefficient\n0,m,p,2\n"),
                                            Write("r.csv", ",Reading,sigma\n,bar,bar\nm,4,0.5\n"));
  EXPECT_EQ(Augmented(equations), (Rows{{2, 4}}));
  EXPECT_THAT(equations.sigmas, ElementsAre(0.5));
}

TEST_F(Columns, RefusesWhatOnlyLooksLikeTextOrUnits) {
  ExpectRefusals("e.csv",
                 {{"id,p,q,b\nm,1,1O,2\n", 2, "'1O' in column 'q'"},
                  {"id,p,q,b\nm,1,x,2\n", 2, "'x' in column 'q'"},
                  {"id,p,q,b\nm,1,1,2\nn,1,one,2\n", 3, "'one' in column 'q'"},
                  {"id,p,b\nm,,stuck\nn,1,2\n", 2, "'stuck' in column 'b'"},
                  {"id,p,b,sigma\nm,,ERR,ERR\nn,1,2,1\n", 2, "'ERR' in column 'b'"},
                  {"p,b [m],sigma [mm]\n1,2,3\n", 2, "must be in its reading's unit"},
                  {"p,b,sigma\n,m,mm\n1,2,3\n", 3, "must be in its reading's unit"},
                  {"p,b,sigma (%)\n1,2,3\n", 2, "like 2%"},
                  {"p,value,reading\n1,2,3\n", 1, "could be the column 'b'"}},
                 [&](const std::string& text) { Read(text); });
}

TEST_F(Columns, AFilePastTheLimitIsRefusedUnread) {
  std::string text = "p,b\n";
  while (text.size() < 100'000) text += "1,1\n";
  std::filesystem::resize_file(Write("e.csv", text), size_t{1} << 40);
  EXPECT_THAT(RefusalOf([&] { ReadEquations(Path("e.csv"), ""); }), HasSubstr("than the limit"));
}

TEST(NameLookup, GoesOnFromAListOfNames) {
  for (const int count : {0, 32, 33, 1000}) {
    std::vector<std::string> names;
    for (int i = 0; i < count; ++i) names.push_back("flow through " + std::to_string(i));
    NameLookup lookup(names);
    names.emplace_back("new");
    for (int i = count; i >= 0; --i) ASSERT_EQ(lookup.Add(names[i], lookup.Prefetch(names[i])), i);
    EXPECT_EQ(std::move(lookup).TakeNames(), names);
  }
}

TEST(NameLookup, NumbersShortAndLongNamesAsTheyCome) {
  const auto name = [](int i) { return std::string(i % 20, '\0') + std::to_string(i / 20); };
  NameLookup lookup;
  for (int i = 0; i < 5000; ++i) {
    ASSERT_EQ(lookup.Find(name(i), lookup.Prefetch(name(i))), NameLookup::kAbsent);
    ASSERT_EQ(lookup.Add(name(i), lookup.Prefetch(name(i))), i);
  }
  for (int i = 0; i < 5000; ++i) ASSERT_EQ(lookup.Add(name(i), lookup.Prefetch(name(i))), i);
}

}  // namespace
}  // namespace treesolve
