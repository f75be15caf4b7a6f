#include "common/transport/grpc/framing.h"

#include <gmock/gmock.h>

#include <cmath>
#include <numeric>
#include <string>
#include <vector>

#include "common/base/error.h"
#include "common/rounds/kaczmarz.h"
#include "common/rounds/measure.h"
#include "common/transport/grpc/settings.h"
#include "treesolve/v1/node.pb.h"

namespace treesolve {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

// Cut into slices, as a message is when it comes off a socket.
grpc::ByteBuffer Buffer(const std::string& bytes, size_t slice_size = 1 << 20) {
  std::vector<grpc::Slice> slices;
  for (size_t i = 0; i < bytes.size(); i += slice_size) {
    slices.emplace_back(bytes.substr(i, slice_size));
  }
  return {slices.data(), slices.size()};
}

std::string Bytes(const grpc::ByteBuffer& buffer) {
  grpc::Slice slice;
  EXPECT_TRUE(buffer.DumpToSingleSlice(&slice).ok());
  return {slice.begin(), slice.end()};
}

std::string Packed(const std::vector<double>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)};
}

v1::Dispersal FirstRound() {
  v1::Dispersal proto;
  proto.set_round(1);
  proto.mutable_spec()->set_op(v1::OP_MEASURE);
  return proto;
}

Dispersal Decode(const std::string& bytes, size_t slice_size = 1 << 20) {
  grpc::ByteBuffer buffer = Buffer(bytes, slice_size);
  Dispersal down;
  EXPECT_TRUE(Assembler().Add(buffer, down));
  return down;
}

TEST(Wire, OpenRequestSurvives) {
  OpenRequest sent;
  sent.tree = {{"root", "a:1", -1, 1}, {"Süd", "[::1]:2", 0, 2.5}};
  sent.settings.lower = 0;
  grpc::ByteBuffer bytes = Encode(sent);
  const OpenRequest got = DecodeOpenRequest(bytes);
  EXPECT_THAT(got.tree, ElementsAre(testing::FieldsAre("root", "a:1", -1, 1, false),
                                    testing::FieldsAre("Süd", "[::1]:2", 0, 2.5, false)));
  EXPECT_EQ(got.settings.lower, 0.0);
  EXPECT_EQ(got.settings.upper, std::nullopt);
}

TEST(Wire, OpenReplySurvives) {
  OpenReply sent;
  sent.unknowns = {"a", "b"};
  sent.unused = {"c"};
  sent.numbered = 7;
  sent.is_complex = true;
  NodeInfo& info = sent.nodes.emplace_back();
  info.rows = 3;
  info.rows_with_sigma = 2;
  info.exact_rows = 1;
  info.correlated_rows = 2;
  info.row_without_sigma = "bare";
  info.skipped = {{"spare", SkipReason::kOff}};
  info.skipped_unlisted = 9;
  info.nonzeros = 5;
  info.unknowns = {1, 0};
  info.smallest_row_norm = 0.5;
  info.largest_row_norm = 4;
  info.fingerprint = ~uint64_t{0};
  info.ops = {MeasureRound::kOp, KaczmarzRound::kOp};

  grpc::ByteBuffer bytes = Encode(sent);
  const OpenReply got = DecodeOpenReply(bytes);
  EXPECT_EQ(got.unknowns, sent.unknowns);
  EXPECT_EQ(got.unused, sent.unused);
  EXPECT_EQ(got.numbered, 7);
  EXPECT_TRUE(got.is_complex);
  ASSERT_EQ(got.nodes.size(), 1);
  EXPECT_EQ(got.nodes[0].rows, 3);
  EXPECT_EQ(got.nodes[0].rows_with_sigma, 2);
  EXPECT_EQ(got.nodes[0].exact_rows, 1);
  EXPECT_EQ(got.nodes[0].correlated_rows, 2);
  EXPECT_EQ(got.nodes[0].row_without_sigma, "bare");
  ASSERT_EQ(got.nodes[0].skipped.size(), 1);
  EXPECT_EQ(got.nodes[0].skipped[0].id, "spare");
  EXPECT_EQ(got.nodes[0].skipped[0].reason, SkipReason::kOff);
  EXPECT_EQ(got.nodes[0].skipped_unlisted, 9);
  EXPECT_EQ(got.nodes[0].nonzeros, 5);
  EXPECT_EQ(got.nodes[0].unknowns, info.unknowns);
  EXPECT_EQ(got.nodes[0].smallest_row_norm, 0.5);
  EXPECT_EQ(got.nodes[0].largest_row_norm, 4);
  EXPECT_EQ(got.nodes[0].fingerprint, info.fingerprint);
  EXPECT_EQ(got.nodes[0].ops, info.ops);
}

TEST(Wire, OpsOfANewerNodeAreLeftOut) {
  v1::OpenReply proto;
  v1::NodeInfo& info = *proto.add_nodes();
  info.add_ops(static_cast<v1::Op>(999));
  info.add_ops(v1::OP_MEASURE);
  grpc::ByteBuffer bytes = Buffer(proto.SerializeAsString());
  EXPECT_THAT(DecodeOpenReply(bytes).nodes.at(0).ops, ElementsAre(MeasureRound::kOp));
}

TEST(Wire, RoundSpecSurvives) {
  Dispersal sent;
  sent.spec.op = MeasureRound::kOp;
  sent.spec.is_complex = true;
  sent.spec.columns = 3;
  sent.spec.omega = 2.25;
  sent.spec.update = Projection::kBlockIfCheap;
  Chunks chunks;
  Chunker().Cut(sent, chunks);
  const RoundSpec got = Decode(Bytes(chunks.at(0))).spec;
  EXPECT_EQ(got.op, MeasureRound::kOp);
  EXPECT_TRUE(got.is_complex);
  EXPECT_EQ(got.columns, 3);
  EXPECT_EQ(got.omega, 2.25);
  EXPECT_EQ(got.update, Projection::kBlockIfCheap);
}

TEST(Wire, PayloadsOfEverySizeSurviveChunking) {
  Chunker chunker;
  Assembler assembler;
  Pooling got;
  uint64_t round = 0;
  for (const size_t values : {600'000, 0, 1, 131'071, 131'072, 131'073}) {
    for (const size_t indices : {0, 300'001, 1}) {
      Pooling sent;
      sent.payload.values.resize(values);
      sent.payload.indices.resize(indices);
      std::iota(sent.payload.values.begin(), sent.payload.values.end(), 0.25);
      std::iota(sent.payload.indices.begin(), sent.payload.indices.end(), -1);
      sent.nodes.resize(round % 3);
      sent.bytes = ++round;

      Chunks chunks;
      Pooling spoilt = sent;
      uint64_t bytes = chunker.Cut(spoilt, chunks);
      for (grpc::ByteBuffer& chunk : chunks) {
        v1::Pooling plain;
        ASSERT_TRUE(plain.ParseFromString(Bytes(chunk)));
        EXPECT_LE(plain.values().size() + plain.indices().size(), 1 << 20);
        bytes -= plain.ByteSizeLong();
        EXPECT_EQ(assembler.Add(chunk, got), &chunk == &chunks.back());
      }
      EXPECT_EQ(bytes, 0);
      EXPECT_TRUE(got.payload.values == sent.payload.values);
      EXPECT_TRUE(got.payload.indices == sent.payload.indices);
      EXPECT_EQ(got.nodes.size(), sent.nodes.size());
      EXPECT_EQ(got.bytes, sent.bytes);
    }
  }
}

TEST(Wire, AChunkCrossesASlowLinkBeforeAPingIsDue) {
  Chunker chunker;
  chunker.set_chunk_bytes(ChunkBytesFor({.name = "far", .address = "far:7400"}));
  Dispersal down;
  down.payload.values.resize(100'000);
  Chunks chunks;
  chunker.Cut(down, chunks);
  constexpr size_t kBytesInASecond = 150'000 / 8;
  ASSERT_FALSE(chunks.empty());
  for (const grpc::ByteBuffer& chunk : chunks) EXPECT_LT(chunk.Length(), kBytesInASecond);
}

TEST(Wire, ChunksKeepTheirValuesWhileLaterRoundsAreCut) {
  Chunks chunks;
  {
    Chunker chunker;
    Pooling up;
    for (const double value : {1, 2, 3}) {
      up.payload.values.assign(100, value);
      chunker.Cut(up, chunks);
    }
  }
  Assembler assembler;
  for (const double value : {1, 2, 3}) {
    Pooling got;
    ASSERT_TRUE(assembler.Add(chunks.at(assembler.rounds()), got));
    EXPECT_EQ(got.payload.values, std::vector(100, value));
  }
}

TEST(Wire, ValuesAreReadAsProtobufWouldReadThem) {
  const std::string rest = FirstRound().SerializeAsString();
  const auto field = [](const std::vector<double>& values) {
    v1::Dispersal proto;
    proto.set_values(Packed(values));
    return proto.SerializeAsString();
  };
  for (const size_t slice : {1, 3, 1000}) {
    EXPECT_THAT(Decode(field({1, 2}) + rest, slice).payload.values, ElementsAre(1, 2));
    EXPECT_THAT(Decode(rest + field({1, 2}), slice).payload.values, ElementsAre(1, 2));
    EXPECT_THAT(Decode(field({1, 2}) + rest + field({3}), slice).payload.values, ElementsAre(3));
  }
}

TEST(Wire, ABareNoticeIsTwoBytes) {
  Notice bare;
  Chunks chunks;
  EXPECT_EQ(Chunker().Cut(bare, chunks), 2);
  Assembler assembler;
  Pooling up;
  EXPECT_FALSE(assembler.Add(chunks.at(0), up));
  EXPECT_TRUE(up.is_stale);
  EXPECT_EQ(assembler.notice(), nullptr);
}

TEST(Wire, APreparedNoticeLastsFromItsLastChunkToTheNextAnswer) {
  Chunker chunker;
  chunker.set_chunk_bytes(2 * sizeof(double));
  Chunks chunks;
  Notice notice{.payload = {.values = {1, 2, 3}, .indices = {}}, .advance = 4};
  Pooling answer;
  chunker.Cut(notice, chunks);
  chunker.Cut(answer, chunks);
  ASSERT_EQ(chunks.size(), 3);

  Assembler assembler;
  Pooling up;
  EXPECT_FALSE(assembler.Add(chunks[0], up));
  EXPECT_FALSE(up.is_stale);
  EXPECT_EQ(assembler.notice(), nullptr);
  EXPECT_FALSE(assembler.Add(chunks[1], up));
  EXPECT_TRUE(up.is_stale);
  ASSERT_NE(assembler.notice(), nullptr);
  EXPECT_THAT(assembler.notice()->payload.values, ElementsAre(1, 2, 3));
  EXPECT_EQ(assembler.notice()->advance, 4);
  EXPECT_TRUE(assembler.Add(chunks[2], up));
  EXPECT_EQ(assembler.notice(), nullptr);
}

TEST(Wire, AnAnswerInTheMiddleOfANoticeIsRefused) {
  v1::Pooling proto;
  proto.set_stale(true);
  proto.set_more(true);
  grpc::ByteBuffer first = Buffer(proto.SerializeAsString());
  proto.set_round(1);
  grpc::ByteBuffer second = Buffer(proto.SerializeAsString());
  Assembler assembler;
  Pooling up;
  assembler.Add(first, up);
  EXPECT_THAT([&] { assembler.Add(second, up); },
              ThrowsMessage<Error>(HasSubstr("in the middle of a notice")));
}

TEST(Wire, EveryTruncatedMessageIsRefused) {
  v1::Dispersal proto = FirstRound();
  proto.set_values(Packed({1, 2, 3}));
  const std::string bytes = proto.SerializeAsString();
  for (size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_THROW(Decode(bytes.substr(0, size)), Error) << size;
  }
}

TEST(Wire, NonsenseIsRefusedWithItsCause) {
  const auto expect_refusal = [](const auto& spoil, const char* cause) {
    v1::Dispersal proto = FirstRound();
    spoil(proto);
    EXPECT_THAT([&] { Decode(proto.SerializeAsString()); }, ThrowsMessage<Error>(HasSubstr(cause)));
  };
  expect_refusal([](auto& p) { p.set_round(2); }, "round 2 came when round 1 was due");
  expect_refusal([](auto& p) { p.set_values("123456789"); }, "9 bytes of values");
  expect_refusal([](auto& p) { p.set_indices("12345"); }, "5 bytes of indices");
  expect_refusal([](auto& p) { p.mutable_spec()->set_op(static_cast<v1::Op>(99)); }, "op is 99");
  expect_refusal([](auto& p) { p.mutable_spec()->set_update(static_cast<v1::Update>(9)); },
                 "update is 9");
}

TEST(Framing, RoundsTheSizesOfManyColumnsOnceAndOnlyIfAllowed) {
  OpenReply reply;
  for (int j = 0; j < 3000; ++j) {
    reply.unknowns.push_back(std::to_string(j));
    reply.column_norms.push_back(j % 1000 == 0 ? 0 : std::pow(1.3, j - 1500));
    reply.column_shares.push_back(1.0 / (j + 1));
  }
  const auto cross = [](const OpenReply& sent, bool may_round) {
    grpc::ByteBuffer bytes = Encode(sent, may_round);
    return DecodeOpenReply(bytes);
  };
  EXPECT_EQ(cross(reply, false).column_norms, reply.column_norms);
  EXPECT_LT(Encode(reply, true).Length(), Encode(reply, false).Length() / 2);

  const OpenReply rounded = cross(reply, true);
  for (const auto sizes : {&OpenReply::column_norms, &OpenReply::column_shares}) {
    ASSERT_EQ((rounded.*sizes).size(), 3000);
    for (size_t j = 0; j < 3000; ++j) {
      EXPECT_LE((rounded.*sizes)[j], (reply.*sizes)[j] * (1 + 1e-9));
      EXPECT_GE((rounded.*sizes)[j], (reply.*sizes)[j] * 0.957);
    }
    EXPECT_EQ(cross(rounded, true).*sizes, rounded.*sizes);
  }
}

}  // namespace
}  // namespace treesolve
