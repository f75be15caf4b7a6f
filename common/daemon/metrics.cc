#include "common/daemon/metrics.h"

#include <fmt/core.h>
#include <prometheus/counter.h>
#include <prometheus/exposer.h>
#include <prometheus/gauge.h>
#include <prometheus/registry.h>

#include <algorithm>
#include <exception>
#include <mutex>
#include <utility>
#include <vector>

#include "common/base/error.h"
#include "common/daemon/start_server.h"

namespace treesolve {

void Counter::Add(double amount) const { counter_->Increment(amount); }

void Gauge::Add(double amount) const { gauge_->Increment(amount); }

void Gauge::Set(double value) const { gauge_->Set(value); }

class Metrics::Sampler : public prometheus::Collectable {
 public:
  void Add(std::function<std::vector<Sample>()> take) {
    const std::lock_guard lock(mutex_);
    sources_.push_back(std::move(take));
  }

  std::vector<prometheus::MetricFamily> Collect() const override {
    const std::lock_guard lock(mutex_);
    std::vector<prometheus::MetricFamily> families;
    for (const auto& take : sources_) {
      for (const Sample& sample : take()) {
        auto family = std::ranges::find(families, sample.name, &prometheus::MetricFamily::name);
        if (family == families.end()) {
          family = families.insert(family,
                                   {sample.name, sample.help, prometheus::MetricType::Gauge, {}});
        }
        prometheus::ClientMetric& series = family->metric.emplace_back();
        series.gauge.value = sample.value;
        for (const auto& [name, value] : sample.labels) series.label.push_back({name, value});
      }
    }
    return families;
  }

 private:
  mutable std::mutex mutex_;
  std::vector<std::function<std::vector<Sample>()>> sources_;
};

Metrics::Metrics()
    : registry_(std::make_shared<prometheus::Registry>()), sampler_(std::make_shared<Sampler>()) {}

void Metrics::AddSamples(std::function<std::vector<Sample>()> take) const {
  sampler_->Add(std::move(take));
}

Counter Metrics::AddCounter(const std::string& name, const std::string& help,
                            const Labels& labels) const {
  return Counter(prometheus::BuildCounter().Name(name).Help(help).Register(*registry_).Add(labels));
}

Gauge Metrics::AddGauge(const std::string& name, const std::string& help,
                        const Labels& labels) const {
  return Gauge(prometheus::BuildGauge().Name(name).Help(help).Register(*registry_).Add(labels));
}

MetricsExposer::MetricsExposer(const Address& listen, const Metrics& metrics) : address_(listen) {
  CheckCanListen(listen);
  try {
    // A client that connects and says nothing holds one of the threads until the timeout.
    exposer_ = std::make_unique<prometheus::Exposer>(std::vector<std::string>{
        "listening_ports", ToString(listen), "num_threads", "2", "request_timeout_ms", "2000"});
  } catch (const std::exception& error) {
    throw Failure(fmt::format(
        "cannot serve metrics on {}: {}", ToString(listen),
        IsIpv6(listen) ? "this system's CivetWeb library lacks IPv6; give an IPv4 address"
                       : error.what()));
  }
  exposer_->RegisterCollectable(metrics.registry_);
  exposer_->RegisterCollectable(metrics.sampler_);
  address_.port = exposer_->GetListeningPorts().at(0);
}

MetricsExposer::~MetricsExposer() = default;

}  // namespace treesolve
