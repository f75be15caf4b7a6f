#include "common/io/logger_table.h"

#include <gmock/gmock.h>

namespace treesolve {
namespace {

TEST(LoggerTable, LearnsTheDecimalCommaWhicheverLinesEndInASeparator) {
  for (const std::string header : {"time;flow", "time;flow;"}) {
    for (const std::string line : {"12:00;1,5", "12:00;1,5;"}) {
      SCOPED_TRACE(header + " above " + line);
      LoggerTable table([](const std::string& id) { return id == "flow"; });
      ASSERT_EQ(table.Classify(header), LoggerTable::Line::kHeader);
      ASSERT_EQ(table.Classify(line), LoggerTable::Line::kData);
      const LoggerTable::Cells cells = table.Read(line);
      EXPECT_THAT(cells.faults, testing::IsEmpty());
      ASSERT_EQ(cells.readings.size(), 1);
      EXPECT_EQ(cells.readings[0].value, 1.5);
    }
  }
}

}  // namespace
}  // namespace treesolve
