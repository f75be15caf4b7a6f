#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "common/base/address.h"

namespace prometheus {
class Counter;
class Exposer;
class Gauge;
class Registry;
}  // namespace prometheus

// Prometheus metrics. Any thread may use them, and a change costs one atomic operation.

namespace treesolve {

// A handle, valid as long as its Metrics is.
class Counter {
 public:
  explicit Counter(prometheus::Counter& counter) : counter_(&counter) {}
  void Add(double amount = 1) const;

 private:
  prometheus::Counter* counter_;
};

// A handle, valid as long as its Metrics is.
class Gauge {
 public:
  explicit Gauge(prometheus::Gauge& gauge) : gauge_(&gauge) {}
  void Add(double amount) const;
  void Set(double value) const;

 private:
  prometheus::Gauge* gauge_;
};

// A set of series, which its copies share. The same name and labels give the same series, and none
// is ever dropped, so the values of a label must be bounded.
class Metrics {
 public:
  using Labels = std::map<std::string, std::string>;

  Metrics();

  Counter AddCounter(const std::string& name, const std::string& help,
                     const Labels& labels = {}) const;
  Gauge AddGauge(const std::string& name, const std::string& help, const Labels& labels = {}) const;

  // The value of a gauge at one scrape.
  struct Sample {
    std::string name;
    std::string help;
    double value = 0;
    Labels labels = {};
  };
  // For series that come and go, or change with time alone. `take` runs at each scrape, on any
  // thread, for as long as an exposer lives.
  void AddSamples(std::function<std::vector<Sample>()> take) const;

 private:
  friend class MetricsExposer;
  class Sampler;

  std::shared_ptr<prometheus::Registry> registry_;
  std::shared_ptr<Sampler> sampler_;
};

// Serves /metrics over HTTP, on threads of its own, for as long as it lives.
class MetricsExposer {
 public:
  // Throws a failure if it cannot listen there.
  MetricsExposer(const Address& listen, const Metrics& metrics);
  ~MetricsExposer();

  // Where it listens, with the port that it got.
  const Address& address() const { return address_; }

 private:
  Address address_;
  std::unique_ptr<prometheus::Exposer> exposer_;
};

}  // namespace treesolve
