// Putting a record in its envelope (spec 1.1).
#pragma once

#include "base/bytes.hpp"
#include "payload/payload.hpp"

namespace vdmeta {

Bytes seal_payload(const v1::Record& record);
/// The envelope around any bytes.
Bytes seal_message(ByteView message, uint8_t version = kFirstVersion);

}  // namespace vdmeta
