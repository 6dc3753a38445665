// How a workbook's parts refer to one another.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "formats/archive.h"

namespace lastmile {

struct Relation {
  // A link to a place in the workbook itself.
  bool is_inner_link() const { return type == "hyperlink" && target.starts_with('#'); }

  std::string type;  // The last word of its address.
  std::string target;
  std::optional<Archive::Entry> part;
};

// The name of the part that holds another's relations. The whole package's name is empty.
std::string RelationsPartOf(const std::string& part);

// By their ids.
absl::StatusOr<std::map<std::string, Relation>> RelationsOf(const Archive& archive,
                                                            const std::string& part);

}  // namespace lastmile
