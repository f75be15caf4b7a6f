#include "common/io/vector_file.h"

#include <bit>
#include <cmath>
#include <random>
#include <set>

#include "tests/common/io/file_test.h"

namespace treesolve {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

using VectorFile = FileTest;

double AnyFiniteDouble(std::mt19937_64& random) {
  const auto value = std::bit_cast<double>(random());
  return std::isfinite(value) ? value : 0;
}

TEST_F(VectorFile, ValuesReadBackUnchanged) {
  std::mt19937_64 random(1);
  for (const bool complex : {false, true}) {
    NamedVector vector;
    for (const double value : {1.234, -0.0, 5e-324, 1.7976931348623157e308})
      vector.values.push_back(value);
    for (int i = 0; i < 3000; ++i) {
      vector.values.push_back({AnyFiniteDouble(random), complex ? AnyFiniteDouble(random) : 0});
    }
    for (const char* name : {"x.csv", "x.mtx", "X.MTX.GZ"}) {
      WriteVector(Path(name), vector);
      const Scalars read = ReadVector(Path(name)).values;
      EXPECT_EQ(read.real, vector.values.real) << name;
      EXPECT_EQ(read.imag, vector.values.imag) << name;
      EXPECT_TRUE(std::signbit(read.real[1])) << name;
    }
  }
  EXPECT_TRUE(Contents("X.MTX.GZ").starts_with("\x1f\x8b"));
}

TEST_F(VectorFile, AwkwardNamesReadBackUnchanged) {
  const std::vector<std::string> pieces{"=", "'",      "\"",     ",",       ";",    "\t",
                                        " ", "\n",     "\r",     "-",       "#",    "|",
                                        "1", "\u00a0", "\u00e9", "unknown", "value"};
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    std::set<std::string> names;
    while (names.size() < 4) {
      std::string name;
      for (size_t n = 1 + random() % 5; n > 0; --n) name += pieces[random() % pieces.size()];
      names.insert(name);
    }
    NamedVector vector;
    vector.names.assign(names.begin(), names.end());
    vector.values.real = {1, 2, 3, 4};
    const std::string text = FormatVector("x.csv", vector);
    ASSERT_EQ(ReadVector(Write("x.csv", text)).names, vector.names) << text;
  }
}

TEST_F(VectorFile, AFormulaStaysText) {
  WriteVector(Path("x.csv"), {{"=1+1", "@a", "a;=b", "'-", "'a"}, {{1, 2, 3, 4, -5}, {}}, ""});
  EXPECT_EQ(Contents("x.csv"), "unknown,value\n'=1+1,1\n'@a,2\n\"a;=b\",3\n''-,4\n'a,-5\n");
}

TEST_F(VectorFile, IgnoresOtherColumns) {
  const NamedVector vector =
      ReadVector(Write("x.csv", "Value;note;Unknown\n1,234;0.5;x\n0,5;ok;y\n"));
  EXPECT_THAT(vector.names, ElementsAre("x", "y"));
  EXPECT_THAT(vector.values.real, ElementsAre(1.234, 0.5));
}

TEST_F(VectorFile, RefusesBadFiles) {
  ExpectRefusals("x.csv",
                 {{"x,1\n", 1, "'unknown', 'value'"},
                  {"unknown,value\nx,1\nx,2\n", 3, "already on line 2"},
                  {"unknown,value\n", 1, "no values"},
                  {"unknown,value\nx,\n", 2, "has no value"},
                  {"unknown,value\n,1\n", 2, "names no unknown"},
                  {"unknown,value\nx,inf\n", 2, "not a finite number"}},
                 [&](const std::string& text) { ReadVector(Write("x.csv", text)); });
  EXPECT_THAT(RefusalOf([] { CheckVectorFileName("x.txt"); }), HasSubstr("must end in"));
}

TEST_F(VectorFile, TwoColumnsOfValuesAreRefused) {
  const auto path = Write("v.csv", "unknown,value (m),value (ft)\nx,1,3.28\n");
  EXPECT_THAT(RefusalOf([&] { ReadVector(path); }),
              testing::HasSubstr("v.csv:1: no one column is the value"));
}

}  // namespace
}  // namespace treesolve
