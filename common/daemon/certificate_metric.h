#pragma once

#include <string>

#include "common/daemon/server_options.h"

namespace treesolve {

// Under TLS, has each scrape give the time left on the certificate that is in use, as this series.
void ExportCertificateLife(const ServerOptions& options, const std::string& name);

}  // namespace treesolve
