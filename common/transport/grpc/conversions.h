#pragma once

#include "common/rounds/notice.h"
#include "common/rounds/opening.h"
#include "common/rounds/round.h"

// Between our types and the messages of node.proto. FromProto throws for a message that makes no
// sense. A round's payload, number and chunks are not here but in framing.h.

namespace treesolve {

namespace v1 {
class Dispersal;
class OpenReply;
class OpenRequest;
class Pooling;
}  // namespace v1

void ToProto(const OpenRequest& request, v1::OpenRequest& proto);
void FromProto(const v1::OpenRequest& proto, OpenRequest& request);

void ToProto(const OpenReply& reply, v1::OpenReply& proto);
void FromProto(const v1::OpenReply& proto, OpenReply& reply);
// Shortens the columns' sizes in a long reply, for a caller that takes levels.
void RoundToLevels(v1::OpenReply& proto);

void ToProto(const Dispersal& down, v1::Dispersal& proto);
void FromProto(const v1::Dispersal& proto, Dispersal& down);

void ToProto(const Pooling& up, v1::Pooling& proto);
void ToProto(const Notice& notice, v1::Pooling& proto);
void FromProto(const v1::Pooling& proto, Pooling& up);

}  // namespace treesolve
