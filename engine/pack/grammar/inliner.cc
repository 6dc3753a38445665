#include <algorithm>
#include <map>
#include <optional>

#include "engine/pack/grammar/compiler.h"

namespace lastmile {
namespace {

constexpr size_t kMaxItemsInRule = 4000;

class Inliner {
 public:
  Inliner(std::vector<EbnfRule> rules, ErrorList* errors)
      : rules_(std::move(rules)), facts_(rules_.size()), errors_(errors) {
    for (size_t i = 0; i < rules_.size(); ++i) {
      index_[rules_[i].name] = i;
      facts_[i].kept = i == 0 || !rules_[i].annotations.empty();
    }
  }

  std::vector<EbnfRule> Run() {
    FindEmptyRules();
    for (size_t i = 0; i < rules_.size(); ++i) {
      if (!ExpandFrom(i)) return {};
    }
    std::vector<EbnfRule> kept;
    for (size_t i = 0; i < rules_.size(); ++i) {
      if (facts_[i].kept) kept.push_back(std::move(rules_[i]));
    }
    return kept;
  }

 private:
  struct Facts {
    bool kept = false;
    bool expanded = false;
    bool can_be_empty = false;
  };

  std::optional<size_t> RuleOf(const EbnfItem& item) const {
    const auto found = index_.find(item.text);
    if (item.kind != EbnfItem::kName || found == index_.end()) return std::nullopt;
    return found->second;
  }

  bool CanBeEmpty(const EbnfRule& rule) const {
    std::vector<bool> stack;
    for (const EbnfItem& item : rule.body) {
      if (item.kind == EbnfItem::kSequence || item.kind == EbnfItem::kChoice) {
        const bool right = stack.back();
        stack.pop_back();
        stack.back() =
            item.kind == EbnfItem::kChoice ? stack.back() || right : stack.back() && right;
      } else if (item.kind == EbnfItem::kOptional) {
        stack.back() = true;
      } else if (item.kind != EbnfItem::kRepeat) {
        const std::optional<size_t> used = RuleOf(item);
        stack.push_back(used && facts_[*used].can_be_empty);
      }
    }
    return stack.back();
  }

  void FindEmptyRules() {
    for (bool changed = true; changed;) {
      changed = false;
      for (size_t i = 0; i < rules_.size(); ++i) {
        if (!facts_[i].can_be_empty && CanBeEmpty(rules_[i])) {
          facts_[i].can_be_empty = changed = true;
        }
      }
    }
  }

  std::optional<size_t> FirstUnexpandedUse(size_t rule) const {
    for (const EbnfItem& item : rules_[rule].body) {
      const std::optional<size_t> used = RuleOf(item);
      if (used && !facts_[*used].kept && !facts_[*used].expanded) return used;
    }
    return std::nullopt;
  }

  // Depth first, so that a rule is whole before it is copied into another.
  bool ExpandFrom(size_t root) {
    std::vector<size_t> path = {root};
    while (!path.empty() && !facts_[root].expanded) {
      const std::optional<size_t> used = FirstUnexpandedUse(path.back());
      if (!used) {
        if (!Expand(path.back())) return false;
        path.pop_back();
      } else if (std::find(path.begin(), path.end(), *used) != path.end()) {
        facts_[*used].kept = true;
      } else {
        path.push_back(*used);
      }
    }
    return true;
  }

  bool Expand(size_t rule) {
    std::vector<EbnfItem> body;
    for (const EbnfItem& item : rules_[rule].body) {
      const std::optional<size_t> used = RuleOf(item);
      if (used && !item.annotations.empty()) {
        errors_->Add(item.place, "only a terminal takes a role, and ", item.text, " is a rule");
      }
      if (used && !facts_[*used].kept) {
        body.insert(body.end(), rules_[*used].body.begin(), rules_[*used].body.end());
      } else {
        body.push_back(item);
        if (used && facts_[*used].can_be_empty) body.push_back({EbnfItem::kOptional});
      }
      if (body.size() > kMaxItemsInRule) {
        errors_->Add(rules_[rule].place, "rule ", rules_[rule].name, " grows past ",
                     kMaxItemsInRule, " symbols; mark a rule that it uses with @frame");
        return false;
      }
    }
    rules_[rule].body = std::move(body);
    facts_[rule].expanded = true;
    return true;
  }

  std::vector<EbnfRule> rules_;
  std::vector<Facts> facts_;
  std::map<std::string, size_t> index_;
  ErrorList* errors_;
};

}  // namespace

std::vector<EbnfRule> InlineRules(std::vector<EbnfRule> rules, ErrorList* errors) {
  return Inliner(std::move(rules), errors).Run();
}

}  // namespace lastmile
