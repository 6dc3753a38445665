// The API's CheckFiles, for the server and for the WebAssembly module.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "lastmile/v1/repair.pb.h"
#include "service/files/checker.h"

namespace lastmile {

inline constexpr int kMaxFiles = 1000;

// Both work on the calling thread. They fail only for a request that can never succeed: what is
// wrong with one file is in the response. The overseer may be null.
absl::StatusOr<v1::CheckFilesResponse> CheckFiles(const Catalog& catalog,
                                                  v1::CheckFilesRequest request,
                                                  Overseer* overseer);
// For files that were checked in another way, each with its name. Its lists take about `most_bytes`
// at most.
v1::CheckFilesResponse ResponseOf(std::vector<std::pair<std::string, FileReport>> reports,
                                  size_t most_bytes);
// A request in JSON gives the response in JSON, or else a BatchResult with the error.
std::string CheckFilesJson(LocalService& service, absl::string_view request);

}  // namespace lastmile
