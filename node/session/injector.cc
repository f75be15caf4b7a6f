#include "node/session/injector.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/rounds/kaczmarz.h"

namespace treesolve {
namespace {

uint64_t SeedFor(uint64_t seed, const std::string& node) {
  return StableHash(std::to_string(seed) + "/" + node);
}

class ImpairedLink : public Link {
 public:
  ImpairedLink(std::unique_ptr<Link> link, std::vector<int32_t> positions, Injector& injector)
      : link_(std::move(link)), positions_(std::move(positions)), injector_(injector) {}

  OpenReply Opened() override { return link_->Opened(); }
  bool is_stale() const override { return link_->is_stale(); }

  void Disperse(const Dispersal& down) override {
    error_.clear();
    if (down.spec.op != KaczmarzRound::kImpaired) return link_->Disperse(down);
    error_ = injector_.DisperseError(positions_, down.spec.width());
    Dispersal impaired = down;
    AddScaled(1, error_, impaired.payload.values);
    link_->DisperseConsuming(impaired);
  }

  // The child pools its change to what it received, so its estimate has the error too.
  void Pool(Pooling& up) override {
    link_->Pool(up);
    if (up.payload.values.size() >= error_.size()) AddScaled(1, error_, up.payload.values);
  }

  uint64_t bytes() const override { return link_->bytes(); }

 private:
  std::unique_ptr<Link> link_;
  std::vector<int32_t> positions_;
  Injector& injector_;
  Vector error_;
};

}  // namespace

Injector::Injector(const Injection& injection, const std::string& node, size_t unknowns)
    : model_(injection.model), unknowns_(unknowns), random_(SeedFor(injection.seed, node)) {
  for (const double norm : {injection.disperse, injection.pool}) {
    if (!(norm >= 0 && norm <= kMaxInjectedError)) {
      throw BadInput("the norm of an injected error is out of range");
    }
  }
  if (injection.nodes.empty() || std::ranges::count(injection.nodes, node) > 0) {
    disperse_ = injection.disperse;
    pool_ = injection.pool;
  }
}

std::unique_ptr<Link> Injector::Impair(std::unique_ptr<Link> link, std::vector<int32_t> positions) {
  if (disperse_ == 0) return link;
  return std::make_unique<ImpairedLink>(std::move(link), std::move(positions), *this);
}

void Injector::ImpairAnswer(const RoundSpec& spec, std::span<double> values) {
  if (pool_ == 0 || spec.op != KaczmarzRound::kImpaired) return;
  std::vector<int32_t> positions(unknowns_);
  std::iota(positions.begin(), positions.end(), 0);
  AddScaled(1, Draw(pool_, positions, spec.width()), values);
}

Vector Injector::Draw(double norm, std::span<const int32_t> positions, size_t width) {
  Vector error;
  if (positions.empty()) return error;
  if (model_ == ErrorModel::kBias) {
    while (bias_.size() < unknowns_ * width) bias_.push_back(random_.Normal());
    for (const int32_t j : positions)
      error.insert(error.end(), &bias_[j * width], &bias_[j * width] + width);
  } else {
    while (error.size() < positions.size() * width) error.push_back(random_.Normal());
  }
  const bool is_gaussian = model_ == ErrorModel::kGaussian;
  Scale(norm / (is_gaussian ? std::sqrt(static_cast<double>(error.size())) : Norm(error)), error);
  return error;
}

}  // namespace treesolve
