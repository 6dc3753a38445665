// What keeps an answer short, however large the file is.
#pragma once

#include <algorithm>
#include <string>

#include "absl/strings/string_view.h"
#include "cli/json_rpc.h"

namespace lastmile::mcp {

// In bytes. Formulas, messages and values are cut there.
inline constexpr size_t kLongestText = 500;

// It ends in "…" if it was cut.
std::string Clipped(absl::string_view text, size_t longest = kLongestText);

// With two decimals.
double Rounded(double confidence);

// The properties of a tool that takes a Page, and of an answer that may leave something out.
inline constexpr char kPageArguments[] = R"({
  "offset": {"type": "integer", "minimum": 0, "maximum": 1000000000, "default": 0,
             "description": "How many to skip"},
  "limit": {"type": "integer", "minimum": 1, "maximum": 200, "default": 25}})";
inline constexpr char kOmissions[] = R"({
  "omitted": {"type": "object", "additionalProperties": {"type": "integer"},
              "description": "For each list that was cut, how many more it has"},
  "more": {"type": "string", "description": "How to get them"}})";

// The part of a list that is shown.
struct Page {
  static Page Of(const rpc::Json& arguments) {
    return {arguments.at("offset"), arguments.at("limit")};
  }

  size_t offset = 0;
  size_t limit = 10;
};

// Puts a page of the items into the answer under `name`, and counts those after it as omitted.
template <typename Items, typename Show>
void AddPage(const char* name, const Items& items, Page page, Show show, rpc::Json* answer) {
  const size_t size = items.size();
  const size_t end = std::min(size, page.offset + page.limit);
  rpc::Json& list = (*answer)[name] = rpc::Json::array();
  for (size_t i = page.offset; i < end; ++i) list.push_back(show(items[i]));
  if (end < size) (*answer)["omitted"][name] = size - end;
}

bool Omits(const rpc::Json& answer, const char* name);

// Adds a sentence on how to get what is omitted.
void AddAdvice(const std::string& sentence, rpc::Json* answer);

// As "For more cells, call again with offset 25."
std::string NextPage(const char* name, Page page);

}  // namespace lastmile::mcp
