#include "engine/result_messages.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// The length of the quoted text, column, word or error value at the start, or else 1.
size_t SizeOfPiece(absl::string_view rest) {
  if (rest[0] == '"' || rest[0] == '\'' || rest[0] == '[')
    return std::min(rest.find(rest[0] == '[' ? ']' : rest[0], 1), rest.size() - 1) + 1;
  const absl::string_view marks = rest[0] == '#' ? "#/!?_" : "._";
  const auto goes_on = [&](char c) {
    return absl::ascii_isalnum(c) || static_cast<unsigned char>(c) > 0x7F ||
           absl::StrContains(marks, c);
  };
  size_t size = 0;
  while (size < rest.size() && goes_on(rest[size])) ++size;
  return std::max<size_t>(size, 1);
}

// A message quotes parts of formulas, and cuts them short, so they cannot be parsed.
std::string LocalText(const Language& language, const Locale& locale, absl::string_view text) {
  const Translation& own = language.translations[0];
  const Translation& local = language.translations[locale.translation];
  std::string written;
  bool in_array = false;
  for (absl::string_view rest = text; !rest.empty();) {
    std::string piece(rest.substr(0, SizeOfPiece(rest)));
    rest.remove_prefix(piece.size());
    if (piece == "{" || piece == "}") in_array = piece == "{" && language.syntax.array_pattern;
    const auto term = own.by_term.find(FoldCase(piece));
    const auto function = own.by_name.find(FoldCase(piece));
    if (term != own.by_term.end()) {
      piece = local.terms[term->second];
    } else if (function != own.by_name.end() && (piece == text || absl::StartsWith(rest, "(") ||
                                                 language.functions[function->second].constant)) {
      piece = local.names[function->second];
    } else if (absl::ascii_isdigit(piece[0])) {
      std::replace(piece.begin(), piece.end(), '.', locale.separators.decimal);
    }
    written += Localize(language, locale.separators, piece, in_array);
  }
  return written;
}

}  // namespace

void WriteMessages(const Language& language, const Locale& locale, Result* result) {
  const bool is_local = locale.translation != 0 || locale.separators != Separators();
  const auto term = [&](absl::string_view text) { return LocalText(language, locale, text); };
  const auto write = [&](auto& told) {
    Reword(&told, is_local ? told.wording.WithTerms(term) : told.wording);
  };
  const auto write_edits = [&](std::vector<Candidate>& candidates) {
    for (Candidate& candidate : candidates) {
      for (Edit& edit : candidate.edits) write(edit);
    }
  };
  for (Diagnostic& diagnostic : result->diagnostics) write(diagnostic);
  write_edits(result->candidates);
  for (Finding& finding : result->findings) {
    write(finding);
    write_edits(finding.fixes);
  }
}

}  // namespace lastmile
