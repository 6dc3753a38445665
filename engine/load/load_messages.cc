// Turns a pack's message into a wording, with a hole for all that is not to be translated.
#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "engine/load/loader.h"

namespace lastmile {
namespace {

struct MessageTerm {
  absl::string_view written;  // In the message. It is empty if there is no term.
  absl::string_view text = {};
  std::string hole = {};
};

// A separator's name, or where locales have names of their own, a function or an error value.
MessageTerm TermAtStart(const PackSource& source, absl::string_view rest) {
  if (absl::StartsWith(rest, "${list}")) return {"${list}", ",", "list"};
  if (absl::StartsWith(rest, "${chain}")) return {"${chain}", ";", "chain"};
  const bool is_error = rest[0] == '#';
  if (source.translations.empty() || !(is_error || absl::ascii_isupper(rest[0]))) return {};
  const auto has_word_at = [&](size_t at) {
    return at < rest.size() && absl::ascii_isalnum(rest[at]);
  };
  size_t end = 1;
  while (has_word_at(end) ||
         (has_word_at(end + 1) && (rest[end] == '_' || rest[end] == (is_error ? '/' : '.'))))
    ++end;
  if (is_error && end < rest.size() && (rest[end] == '!' || rest[end] == '?')) ++end;
  const absl::string_view word = rest.substr(0, end);
  // A lone letter is more likely the article than the function N or T.
  if (word.size() < 2 || absl::c_any_of(word, absl::ascii_islower)) return {};
  if (!is_error &&
      absl::c_none_of(source.functions, [&](const auto& row) { return row->front() == word; }))
    return {};
  MessageTerm term = {word, word, is_error ? "error_" : ""};
  for (const char c : word) {
    if (absl::ascii_isalnum(c) || c == '.') term.hole += c == '.' ? '_' : c;
  }
  return term;
}

}  // namespace

Wording Loader::Message(std::initializer_list<absl::string_view> names, absl::string_view text,
                        std::vector<Fix::Part>* fillings) const {
  if (text.empty()) return {};
  std::string id = *owner_;
  for (const absl::string_view name : names) absl::StrAppend(&id, name.empty() ? "" : ".", name);
  std::string english;
  std::vector<MessageTerm> terms;
  for (size_t at = 0; at < text.size(); ++at) {
    const char next = at + 1 < text.size() ? text[at + 1] : ' ';
    const bool is_group = next >= '1' && next <= '9';
    if (fillings != nullptr && text[at] == '$' && (is_group || absl::ascii_isupper(next))) {
      const std::string name = absl::StrCat(is_group ? "found" : "", text.substr(++at, 1));
      absl::StrAppend(&english, "{", name, "}");
      fillings->push_back({is_group ? Fix::Part::kGroup : Fix::Part::kHole, name,
                           static_cast<uint16_t>(is_group ? next - '1' : 0)});
      continue;
    }
    const bool is_in_word = at > 0 && absl::ascii_isalnum(text[at - 1]) && text[at] != '$';
    MessageTerm term = is_in_word ? MessageTerm() : TermAtStart(source, text.substr(at));
    if (term.written.empty()) {
      english.append(text[at] == '{' || text[at] == '}' ? 2 : 1, text[at]);
    } else {
      absl::StrAppend(&english, "{", term.hole, "}");
      at += term.written.size() - 1;
      terms.push_back(std::move(term));
    }
  }
  std::vector<Filling> filled;
  filled.reserve(terms.size());
  for (const MessageTerm& term : terms) filled.emplace_back(term.hole, LocalTerm{term.text});
  return Wording::Copied(id, english, filled);
}

}  // namespace lastmile
