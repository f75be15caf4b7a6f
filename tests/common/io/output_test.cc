#include <iterator>

#include "common/io/output_file.h"
#include "common/io/output_folder.h"
#include "tests/common/io/file_test.h"

namespace treesolve {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

using Output = FileTest;

TEST_F(Output, AnOpenReaderKeepsTheOldContents) {
  std::ifstream reader(Write("x", "old"));
  fs::permissions(Path("x"), fs::perms::owner_read | fs::perms::owner_write);
  WriteFileAtomically(Path("x"), "new");
  EXPECT_EQ(std::string(std::istreambuf_iterator(reader), {}), "old");
  EXPECT_EQ(Contents("x"), "new");
  EXPECT_EQ(fs::status(Path("x")).permissions(), fs::perms::owner_read | fs::perms::owner_write);
  EXPECT_EQ(std::distance(fs::directory_iterator(Path("")), {}), 1);
}

TEST_F(Output, ALinkStaysALink) {
  fs::create_symlink("target", Path("link"));
  WriteFileAtomically(Path("link"), "new");
  EXPECT_TRUE(fs::is_symlink(Path("link")));
  EXPECT_EQ(Contents("target"), "new");
}

TEST_F(Output, StandardOutputIsWrittenNotReplaced) {
  testing::internal::CaptureStdout();
  std::fputs("before ", stdout);
  WriteFileAtomically("/dev/stdout", "file");
  std::fputs(" after", stdout);
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "before file after");
}

TEST_F(Output, CheckingLeavesNothingAndNamesTheCause) {
  CheckWritable(Path("x"));
  EXPECT_TRUE(fs::is_empty(Path("")));
  EXPECT_THAT(RefusalOf([&] { CheckWritable(Path("absent/x")); }, ErrorKind::kFailure),
              HasSubstr("absent/x: cannot be written: No such file"));
  EXPECT_THAT(RefusalOf([&] { CheckWritable(Path("")); }, ErrorKind::kFailure),
              HasSubstr("Is a directory"));
}

TEST_F(Output, AFolderReplacesOnlyItsOwnUneditedFiles) {
  WriteFolder(Path("out"), {{"a", "1"}, {"sub/b c", "1"}}, false);
  WriteFolder(Path("out"), {{"a", "2"}, {"sub/b c", "2"}}, false);
  Write("out/sub/b c", "edited");
  Write("out/mine", "mine");
  const FolderContents next{{"a", "3"}, {"sub/b c", "3"}};
  EXPECT_THAT(RefusalOf([&] { WriteFolder(Path("out"), next, false); }),
              HasSubstr("b c was edited"));
  EXPECT_THAT(RefusalOf([&] {
                WriteFolder(Path("out"), {{"mine", "3"}}, false);
              }),
              HasSubstr("--force"));
  EXPECT_EQ(Contents("out/a"), "2");
  EXPECT_EQ(Contents("out/sub/b c"), "edited");

  WriteFolder(Path("out"), next, true);
  EXPECT_EQ(Contents("out/sub/b c"), "3");
  EXPECT_EQ(Contents("out/mine"), "mine");
}

}  // namespace
}  // namespace treesolve
