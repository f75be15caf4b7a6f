#pragma once

// Turns what gRPC and protobuf log into debug lines of ours. Whatever matters there also reaches us
// as a status, in better words.

namespace treesolve {

// For older releases, which each have a log of their own.
void CaptureLibraryLogs();

// For newer releases, which write to Abseil's log. Only `main` may call it, and only once: that log
// is the whole program's, and Abseil aborts if it is set up twice.
void CaptureAbseilLog();

// From now on, a certificate that fails a handshake gets a warning. gRPC tells of that only in its
// log, and does not say whose it was.
void LogRefusedHandshakes();

}  // namespace treesolve
