#include "common/io/similar_names.h"

#include "common/io/unicode.h"
#include "tests/common/io/file_test.h"

namespace treesolve {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pair;

TEST(SimilarNames, FindsCapitalsSpacesAndUnicodeForms) {
  for (const auto& names : std::vector<std::vector<std::string>>{{"flow", "Flow"},
                                                                 {"flow a", "flowa"},
                                                                 {"flow_a", "flow\u00a0a"},
                                                                 {"flow", "flow\u200b"},
                                                                 {"d\u00e9bit", "de\u0301bit"},
                                                                 {"\u00c9", "\u00e9"},
                                                                 {"\u00b5", "\u03bc"},
                                                                 {"x 1", "x1"}}) {
    EXPECT_THAT(FindSimilarNames(names), ElementsAre(Pair(0, 1))) << names[1];
  }
  EXPECT_THAT(FindSimilarNames({"x", "y", "Y", "X", "x "}),
              ElementsAre(Pair(0, 3), Pair(0, 4), Pair(1, 2)));
}

TEST(SimilarNames, LeavesDifferentAndEqualNamesAlone) {
  EXPECT_THAT(FindSimilarNames({"c_1_11", "c_11_1", "c_111", "e", "\u00e9", "e", "\xFF", ""}),
              IsEmpty());
}

TEST(SimilarNames, HintsAtTheOneThatWasMeant) {
  EXPECT_THAT(HintOfSimilar("de\u0301bit", {"a", "d\u00e9bit"}), HasSubstr("'d\u00e9bit' differs"));
  EXPECT_EQ(HintOfSimilar("b", {"a"}), "");
}

TEST(SimilarNames, CountsThePairsThatItDoesNotShow) {
  const std::vector<std::string> names{"abc", "Abc", "aBc", "abC", "ABc", "AbC", "aBC", "ABC"};
  EXPECT_THAT(WarningsOf([&] { WarnOfSimilarNames("net", names); }), HasSubstr("2 more pairs"));
}

TEST(Unicode, DropsAccentsAndLeavesOtherEncodingsAlone) {
  EXPECT_EQ(WithoutAccents("D\u00e9bit m\u00b3"), "Debit m3");
  EXPECT_EQ(WithoutAccents("D\xE9"), "D\xE9");
}

}  // namespace
}  // namespace treesolve
