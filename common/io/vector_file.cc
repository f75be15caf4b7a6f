#include "common/io/vector_file.h"

#include <fmt/core.h>

#include <string>
#include <unordered_map>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/io/csv_table.h"
#include "common/io/csv_writer.h"
#include "common/io/file_name.h"
#include "common/io/gzip.h"
#include "common/io/market_reader.h"
#include "common/io/market_writer.h"
#include "common/io/output_file.h"
#include "common/io/text_file.h"

namespace treesolve {
namespace {

void ReadCsvVector(TextFile& file, NamedVector& vector) {
  CsvTable table(file, {{"unknown", "value"}});
  table.UseOnly({"unknown", "value"});
  const size_t unknown = table.Require("unknown");
  const size_t value = table.Require("value");
  std::unordered_map<std::string, int64_t> lines;
  while (table.Next()) {
    const std::string& name = vector.names.emplace_back(table.Name(unknown));
    if (name.empty()) throw table.Bad("the row names no unknown");
    if (const auto [earlier, added] = lines.try_emplace(name, table.line()); !added) {
      throw table.Bad(
          fmt::format("the unknown {} is already on line {}", Quoted(name), earlier->second));
    }
    if (table.IsEmpty(value)) {
      throw table.Bad(fmt::format("the unknown {} has no value", Quoted(name)));
    }
    vector.values.push_back(table.Number(value));
  }
  if (vector.names.empty()) throw table.Bad("there are no values below the header");
}

std::string FormatCsvVector(const NamedVector& vector) {
  CsvWriter csv;
  csv.Text("unknown").Text("value").EndRow();
  for (size_t i = 0; i < vector.values.size(); ++i) {
    csv.Text(vector.names.empty() ? std::to_string(i + 1) : vector.names[i]);
    csv.Number(vector.values[i]).EndRow();
  }
  return csv.contents();
}

}  // namespace

void CheckVectorFileName(const std::filesystem::path& path) {
  if (HasMarketName(path) || NameEndsWith(path, ".csv")) return;
  throw BadInput(fmt::format("{}: the name of a vector file must end in .csv, .mtx or .mtx.gz",
                             Printable(path.string())));
}

NamedVector ReadVector(const std::filesystem::path& path) {
  CheckVectorFileName(path);
  TextFile file(path);
  NamedVector vector;
  vector.source = file.name();
  if (HasMarketName(path)) {
    vector.values = ReadMarketVector(file);
  } else {
    ReadCsvVector(file, vector);
  }
  return vector;
}

std::string FormatVector(const std::filesystem::path& path, const NamedVector& vector) {
  CheckVectorFileName(path);
  if (!HasMarketName(path)) return FormatCsvVector(vector);
  std::string text = FormatMarketVector(vector.values, 0, std::ssize(vector.values));
  if (NameEndsWith(path, ".gz")) return Gzip(text);
  return text;
}

void WriteVector(const std::filesystem::path& path, const NamedVector& vector) {
  WriteFileAtomically(path, FormatVector(path, vector));
}

}  // namespace treesolve
