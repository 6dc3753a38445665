// Shares out the files that the process may open. Each connection takes one.
#pragma once

#include <cstddef>
#include <cstdint>

namespace lastmile {

// Each leaves a reserve for those after it, and the last for packs, tokens and certificates.
enum class PortRank : uint8_t { kGrpc, kHttp, kProbes };

// Whether such a port may take one more connection now. `listener` is its socket.
bool HasSpareDescriptor(int listener, PortRank rank);

// The most that an HTTP port may keep, so that its idle clients leave half for gRPC's.
size_t MostHttpConnections();

bool IsListening(int listener);

}  // namespace lastmile
