#include "engine/pack/grammar/ebnf.h"

#include <algorithm>

#include "absl/strings/ascii.h"

namespace lastmile {
namespace {

class EbnfReader {
 public:
  EbnfReader(absl::string_view text, absl::string_view file, ErrorList* errors)
      : rest_(text), file_(file), errors_(errors) {}

  std::vector<EbnfRule> ReadRules() {
    std::vector<EbnfRule> rules;
    for (SkipSpace(); !rest_.empty(); SkipSpace()) {
      EbnfRule rule;
      rule.place = Here();
      rule.name = ReadName();
      rule.annotations = ReadAnnotations();
      if (rule.name.empty() || !Take('=')) {
        Fail("expected a rule, as in: name = ... ;");
        break;
      }
      if (!ReadBody(&rule.body)) break;
      rules.push_back(std::move(rule));
    }
    return rules;
  }

 private:
  // A bracket that is still open, or the rule's body itself.
  struct Group {
    char closer;
    int terms = 0;  // In the alternative being read.
    bool has_alternative = false;
  };

  bool ReadBody(std::vector<EbnfItem>* body) {
    std::vector<Group> groups = {{';'}};
    while (!groups.empty()) {
      if (Take('(')) {
        groups.push_back({')'});
      } else if (Take('[')) {
        groups.push_back({']'});
      } else if (Take('|')) {
        if (!EndAlternative(&groups.back(), body)) return false;
      } else if (const char closer = groups.back().closer; Take(closer)) {
        if (!EndAlternative(&groups.back(), body)) return false;
        groups.pop_back();
        if (closer == ']') body->push_back({EbnfItem::kOptional});
        if (!groups.empty()) EndTerm(&groups.back(), body);
      } else {
        if (!ReadSymbol(closer, body)) return false;
        EndTerm(&groups.back(), body);
      }
    }
    return true;
  }

  bool ReadSymbol(char closer, std::vector<EbnfItem>* body) {
    EbnfItem item;
    item.place = Here();
    if (const char quote = rest_.empty() ? ' ' : rest_[0]; quote == '"' || quote == '\'') {
      const size_t end = rest_.find_first_of(std::string{quote, '\n'}, 1);
      if (end == absl::string_view::npos || rest_[end] != quote || end == 1) {
        return Fail("a literal is empty or has no closing quote");
      }
      item.kind = EbnfItem::kLiteral;
      item.text = std::string(rest_.substr(1, end - 1));
      rest_.remove_prefix(end + 1);
    } else {
      item.text = ReadName();
      if (item.text.empty()) {
        return Fail(absl::StrCat("expected a symbol or '", std::string(1, closer), "'"));
      }
    }
    item.annotations = ReadAnnotations();
    body->push_back(std::move(item));
    return true;
  }

  void EndTerm(Group* group, std::vector<EbnfItem>* body) {
    if (Take('?')) {
      body->push_back({EbnfItem::kOptional});
    } else if (Take('+')) {
      body->push_back({EbnfItem::kRepeat});
    } else if (Take('*')) {
      body->push_back({EbnfItem::kRepeat});
      body->push_back({EbnfItem::kOptional});
    }
    if (++group->terms > 1) body->push_back({EbnfItem::kSequence});
  }

  bool EndAlternative(Group* group, std::vector<EbnfItem>* body) {
    if (group->terms == 0) return Fail("an alternative is empty; put an optional part in [ ]");
    if (group->has_alternative) body->push_back({EbnfItem::kChoice});
    group->has_alternative = true;
    group->terms = 0;
    return true;
  }

  std::vector<Annotation> ReadAnnotations() {
    std::vector<Annotation> annotations;
    while (Take('@')) {
      Annotation& annotation = annotations.emplace_back();
      annotation.name = ReadName();
      if (Take(':')) annotation.argument = ReadName();
    }
    return annotations;
  }

  std::string ReadName() {
    const auto is_name = [](char c) { return absl::ascii_isalnum(c) || c == '_'; };
    std::string name(rest_.begin(), std::find_if_not(rest_.begin(), rest_.end(), is_name));
    rest_.remove_prefix(name.size());
    return name;
  }

  void SkipSpace() {
    while (!rest_.empty() && (absl::ascii_isspace(rest_[0]) || rest_[0] == '#')) {
      if (rest_[0] == '\n') ++line_;
      rest_.remove_prefix(rest_[0] == '#' ? std::min(rest_.find('\n'), rest_.size()) : 1);
    }
  }

  bool Take(char wanted) {
    SkipSpace();
    if (rest_.empty() || rest_[0] != wanted) return false;
    rest_.remove_prefix(1);
    return true;
  }

  std::string Here() const { return Place(file_, line_); }

  bool Fail(absl::string_view cause) {
    errors_->Add(Here(), cause);
    return false;
  }

  absl::string_view rest_;
  absl::string_view file_;
  ErrorList* errors_;
  size_t line_ = 1;
};

}  // namespace

std::vector<EbnfRule> ParseEbnf(absl::string_view text, absl::string_view file, ErrorList* errors) {
  return EbnfReader(text, file, errors).ReadRules();
}

}  // namespace lastmile
