#include "engine/semantics/families/strays.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// Text may be an image's address, so it shows nothing.
bool WantsOnlyScalar(const BoundText& text, NodeIndex node) {
  const Want& want = text.FactsOf(text.tree.Grouped(node)).want;
  return want.shapes == 0 && want.exact != 0 &&
         (want.exact & ScalarsNamed(text.language, "text")) == 0;
}

bool IsUsedAsControl(const BoundText& text, NodeIndex node) {
  const NodeIndex parent = text.tree[node].parent;
  if (text.tree[parent].kind != Node::kMember)
    return (text.FactsOf(node).want.shapes & ~Want::kRecord) == Want::kControl;
  const Want& want = text.FactsOf(parent).want;
  const bool has_member = text.tree[text.tree[parent].parent].kind == Node::kMember;
  // An enumeration has no name in quotes, and a table's column is no single value.
  return IsPlainWord(text.NameAt(node)) &&
         FindField(text.around->properties, text.NameAt(parent)) != nullptr &&
         (has_member || (want.shapes == 0 && want.fields == nullptr) ||
          (want.scalars != 0 && !TagOf(text.NameAt(node)).empty()));
}

}  // namespace

absl::string_view TagOf(absl::string_view name) {
  constexpr size_t kLongestTag = 4;
  const size_t size = absl::c_find_if_not(name, absl::ascii_islower) - name.begin();
  const bool ends_word = size < name.size() && !absl::ascii_isdigit(name[size]);
  return size > 1 && size <= kLongestTag && ends_word ? name.substr(0, size) : "";
}

// A table or a column may well be called Orders beside a variable Order, or Title beside title.
bool IsSlipFor(absl::string_view typed, const Speller::Match& match) {
  constexpr size_t kShortestShuffled = 5;
  constexpr size_t kShortestOfWords = 10;
  if (match.distance > 1 || !match.plain) return false;
  const absl::string_view tag = TagOf(match.name);
  // A publisher's prefix, as in "cr_name", is no tag of the author's.
  if (!tag.empty() && absl::ascii_isupper(match.name[tag.size()]) && absl::StartsWith(typed, tag))
    return true;
  if (match.distance < 1) return false;
  const size_t length = CountCodePoints(typed);
  if (match.plain_anywhere) return length >= kShortestShuffled;
  const bool has_same_ends =
      typed.front() == match.name.front() && typed.back() == match.name.back();
  return CompareNames(typed, match.name) <= NameSlip::kWrongLetter ||
         (has_same_ends && length >= kShortestOfWords);
}

bool IsStrayMember(const Fields& members, absl::string_view name, const Fields& properties) {
  if (!members.nearly_whole || properties.Find(name) != nullptr) return false;
  return absl::c_any_of(members.Like(name, Speller::kSlips), [&](const Fields::Similar& like) {
    return like.match.distance <= 1 && like.match.plain;
  });
}

bool IsStrayName(const BoundText& text, NodeIndex node, bool in_open_rows) {
  const Surroundings& around = *text.around;
  const std::string name = text.NameAt(node);
  // A publisher's prefix, as in "cr_name", makes a column's name look like an author's.
  const absl::string_view tag = TagOf(name);
  const bool is_authors = FindField(around.tags, tag) != nullptr && name[tag.size()] != '_';
  if (around.extent == Surroundings::kAll && (in_open_rows ? is_authors : !tag.empty()))
    return true;
  if (around.extent != Surroundings::kSome && !in_open_rows) {
    const bool may_be_column = absl::c_any_of(around.rows, IsOpen) && tag.empty();
    if (IsUsedAsControl(text, node) || (!may_be_column && WantsOnlyScalar(text, node))) return true;
  }
  const auto has_slip = [&](const Fields* among) {
    return among != nullptr &&
           absl::c_any_of(among->Like(name, Speller::kSlips),
                          [&](const Fields::Similar& like) { return IsSlipFor(name, like.match); });
  };
  for (uint32_t at = text.FactsOf(node).scope; at != 0; at = text.binding.scopes[at].outer) {
    if (has_slip(text.binding.scopes[at].fields)) return true;
  }
  return has_slip(&around.names);
}

}  // namespace lastmile
