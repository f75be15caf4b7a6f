#include "common/daemon/certificate_metric.h"

#include "common/transport/tls/certificate.h"

namespace treesolve {

void ExportCertificateLife(const ServerOptions& options, const std::string& name) {
  if (!options.security.tls) return;
  options.metrics.AddSamples([folder = options.security.tls, name] {
    const std::shared_ptr<const Credentials> own = folder->Current();
    return std::vector<Metrics::Sample>{{name,
                                         "Time until its certificate or its authority expires",
                                         SecondsLeft(own->chain, own->authorities)}};
  });
}

}  // namespace treesolve
