#include "node/feeds/follower.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/base/unix_time.h"
#include "common/io/similar_names.h"
#include "common/model/row_ids.h"

namespace treesolve {
namespace {

// Where the kernel tells of no change: over NFS, or in a file that has been renamed.
constexpr std::chrono::milliseconds kPollPeriod{500};

}  // namespace

Follower::Follower(const std::filesystem::path& path, const std::shared_ptr<EquationStore>& store,
                   const Metrics& metrics)
    : path_(path),
      name_(Printable(path.string())),
      store_(store),
      intake_("follow", store, metrics),
      watch_({path}),
      table_([this](const std::string& id) { return store_->HasRow(id); }) {
  Poll();
  thread_ = std::jthread([this](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      watch_.Wait(kPollPeriod);
      Poll();
    }
  });
}

Follower::~Follower() {
  thread_.request_stop();
  watch_.Wake();
}

void Follower::Poll() {
  try {
    if (file_ && !file_->is_rewritten()) ReadNewLines();
    if (!file_ || file_->is_rewritten() || file_->is_replaced()) Open();
    trouble_.clear();
  } catch (const std::exception& error) {
    file_.reset();
    if (std::exchange(trouble_, error.what()) == error.what()) return;
    Log(LogLevel::kWarning, trouble_ + "; it is followed as soon as it can be read");
  }
}

void Follower::Open() {
  GrowingFile& file = file_.emplace(path_);
  table_.StartFile();
  std::string last;
  int64_t last_number = 0;
  file.Read([&](std::string_view line, int64_t number) {
    const LoggerTable::Line kind = table_.Classify(line);
    if (kind == LoggerTable::Line::kOther) return;
    last = kind == LoggerTable::Line::kData ? line : "";
    last_number = number;
  });
  // What was written while we looked on is new, whatever the clock has done.
  const bool is_new = modified_ && file.modified() >= *modified_;
  modified_ = file.modified();
  if (last.empty() || last == last_line_) return DescribeHeader();
  Take(last, last_number, is_new ? 0 : std::max(0.0, UnixTime() - file.modified()));
}

void Follower::ReadNewLines() {
  GrowingFile& file = file_.value();
  file.Read([&](std::string_view line, int64_t number) {
    if (table_.Classify(line) == LoggerTable::Line::kData) Take(line, number, 0);
  });
  modified_ = file.modified();
}

void Follower::Take(std::string_view line, int64_t number, double age_seconds) {
  DescribeHeader();
  last_line_ = line;
  const std::string origin = fmt::format("{}:{}", name_, number);
  if (line == GrowingFile::kDamaged) return intake_.Refuse(origin, "it is too long, or not text");
  try {
    auto [readings, faults] = table_.Read(line);
    for (const std::string& fault : faults) intake_.Refuse(origin, fault);
    for (Reading& reading : readings) reading.age_seconds = age_seconds;
    intake_.Take(origin, readings, Intake::UnknownIds::kPassOver);
  } catch (const Error& error) {
    intake_.Refuse(origin, error.what());
  }
}

// A slip in a column's name would leave its row on an old reading in silence.
void Follower::DescribeHeader() {
  if (described_ == table_.names()) return;
  described_ = table_.names();
  const std::vector<std::string> ids = AllRowIds(*store_->Latest());
  std::vector<std::string> names = ids;
  size_t fed = 0;
  for (const std::string& name : described_) {
    if (table_.RowOf(name)) {
      ++fed;
    } else {
      names.push_back(name);
    }
  }
  Log(fed > 0 ? LogLevel::kInfo : LogLevel::kWarning,
      fmt::format("{} has columns for {} of this node's {}", name_, fed,
                  Counted(ids.size(), "row")));
  for (const auto& [first, second] : FindSimilarNames(names)) {
    if (first >= ids.size() || second < ids.size()) continue;
    return Log(LogLevel::kWarning,
               fmt::format("{}: the column {} is passed over, though it is like the row {}", name_,
                           Quoted(names[second]), Quoted(names[first])));
  }
}

}  // namespace treesolve
