#include "engine/syntax/tree.h"

namespace lastmile {
namespace {

// Operator precedence parsing over the parser's events, with a level for each scope.
class TreeBuilder {
 public:
  TreeBuilder(const Language& language, const std::vector<Token>& tokens)
      : language_(language), tokens_(tokens) {
    nodes_.reserve(tokens.size() + 1);
    stack_.reserve(kUsualDepth);
    operators_.reserve(kUsualDepth);
    levels_.reserve(kUsualDepth);
    levels_.emplace_back();
  }

  void Take(const Parser::Event& event, uint32_t token) {
    if (event.move.kind == Move::kShift) {
      Shift(event, token);
    } else if (event.move.kind == Move::kEnter) {
      Enter(event.move.argument, token);
    } else {
      Leave();
    }
  }

  std::vector<Node> Finish() {
    const auto end = static_cast<uint32_t>(tokens_.size() - 1);
    EndItem(end);
    Make(Node::kRoot, 0, end, stack_.size());
    nodes_.back().tokens = {0, end};
    return std::move(nodes_);
  }

 private:
  static constexpr size_t kUsualDepth = 16;

  struct Pending {
    Node::Kind kind;
    uint8_t op;
    uint32_t token;
  };
  // Each size is that of a stack when the level, or its current item, began.
  struct Level {
    uint8_t rule = 0;
    uint32_t opener = 0;
    size_t items = 0;
    size_t item = 0;
    size_t operators = 0;
    uint32_t label = kNoToken;
    uint32_t qualifier = kNoToken;  // The first token of an operand that is yet to come.
    bool after_operand = false;
  };

  Scope ScopeOf(const Level& level) const { return language_.automaton.rules[level.rule].scope; }

  // The last `count` subtrees become its children.
  void Make(Node::Kind kind, uint8_t op, uint32_t token, size_t count) {
    const auto index = static_cast<NodeIndex>(nodes_.size());
    Node node{kind, op, token, {token, token + (kind == Node::kOmitted ? 0 : 1)}};
    for (; count > 0; --count, stack_.pop_back()) {
      Node& child = nodes_[stack_.back()];
      child.parent = index;
      child.next_sibling = node.first_child;
      node.first_child = stack_.back();
      node.size += child.size;
      node.tokens = {std::min(node.tokens.first, child.tokens.first),
                     std::max(node.tokens.last, child.tokens.last)};
    }
    nodes_.push_back(node);
    stack_.push_back(index);
  }

  // A grammar may give roles in an order that leaves an operator short of operands.
  size_t AtMost(size_t count) const { return std::min(count, stack_.size() - levels_.back().item); }

  void Reduce(uint32_t least_precedence) {
    while (operators_.size() > levels_.back().operators &&
           language_.operators[operators_.back().op].precedence >= least_precedence) {
      const Pending pending = operators_.back();
      operators_.pop_back();
      Make(pending.kind, pending.op, pending.token, AtMost(pending.kind == Node::kInfix ? 2 : 1));
    }
  }

  void EndExpression() {
    Reduce(0);
    levels_.back().after_operand = false;
  }

  // Two operands with nothing between them are two parts of one item.
  void BeginOperand() {
    if (levels_.back().after_operand) EndExpression();
  }

  void EndOperand() {
    Level& level = levels_.back();
    TokenRange& range = nodes_.back().tokens;
    range.first = std::min(range.first, level.qualifier);
    level.qualifier = kNoToken;
    level.after_operand = true;
  }

  void EndItem(uint32_t next) {
    EndExpression();
    Level& level = levels_.back();
    const size_t parts = stack_.size() - level.item;
    if (level.label != kNoToken) {
      Make(Node::kLabelled, 0, level.label, parts);
    } else if (parts > 1) {
      Make(Node::kChain, 0, nodes_[stack_[level.item]].tokens.first, parts);
    } else if (parts == 0 && ScopeOf(level) == Scope::kCall) {
      Make(Node::kOmitted, 0, next, 0);
    }
    level.label = kNoToken;
    level.item = stack_.size();
  }

  void Label(Terminal terminal, uint32_t token) {
    if (!language_.terminals[terminal].literal) {
      EndExpression();
      levels_.back().label = token;
      return;
    }
    // A mark makes a label of the name before it.
    EndExpression();
    if (AtMost(1) == 0 || nodes_.back().kind != Node::kLeaf) return;
    levels_.back().label = nodes_.back().token;
    nodes_.pop_back();
    stack_.pop_back();
  }

  void Member(Terminal terminal, uint32_t token) {
    const bool after_mark =
        terminal == language_.syntax.name && AtMost(1) == 1 && nodes_.back().kind == Node::kPostfix;
    if (!after_mark) return Make(Node::kMember, 0, token, AtMost(1));
    nodes_.back().kind = Node::kMember;
    nodes_.back().token = token;
    nodes_.back().tokens.last = token + 1;
  }

  void Shift(const Parser::Event& event, uint32_t token) {
    Level& level = levels_.back();
    const uint8_t op = event.move.argument;
    if (event.terminal != language_.syntax.space) shifted_ = token + 1;
    switch (event.move.role) {
      case Role::kNone:
        break;
      case Role::kOperand:
        BeginOperand();
        Make(Node::kLeaf, 0, token, 0);
        EndOperand();
        break;
      case Role::kMember:
        Member(event.terminal, token);
        break;
      case Role::kInfix:
        Reduce(language_.operators[op].precedence);
        operators_.push_back({Node::kInfix, op, token});
        level.after_operand = false;
        break;
      case Role::kPrefix:
        BeginOperand();
        operators_.push_back({Node::kPrefix, op, token});
        break;
      case Role::kPostfix:
        Reduce(language_.operators[op].precedence + 1);
        Make(Node::kPostfix, op, token, AtMost(1));
        break;
      case Role::kSeparator:
      case Role::kRow:
        EndItem(token);
        break;
      case Role::kChain:
        EndExpression();
        break;
      case Role::kLabel:
        Label(event.terminal, token);
        break;
      case Role::kAlias:
        Reduce(0);
        Make(Node::kAlias, 0, token, AtMost(1));
        break;
      case Role::kPart:
        if (level.after_operand) {
          nodes_.back().tokens.last = token + 1;
        } else {
          level.qualifier = std::min(level.qualifier, token);
        }
        break;
    }
  }

  void Enter(uint8_t rule, uint32_t token) {
    const bool calls = language_.automaton.rules[rule].scope == Scope::kCall;
    if (!calls) BeginOperand();
    const size_t items = stack_.size() - (calls ? AtMost(1) : 0);
    levels_.push_back({rule, token, items, stack_.size(), operators_.size()});
  }

  void Leave() {
    const Level level = levels_.back();
    const Scope scope = ScopeOf(level);
    const bool no_arguments = scope == Scope::kCall && shifted_ == level.opener + 2;
    if (!no_arguments) EndItem(shifted_ - 1);
    levels_.pop_back();
    const Node::Kind kind = scope == Scope::kCall    ? Node::kCall
                            : scope == Scope::kGroup ? Node::kGroup
                                                     : Node::kValue;
    Make(kind, kind == Node::kValue ? level.rule : 0, level.opener, stack_.size() - level.items);
    nodes_.back().tokens.last = shifted_;
    EndOperand();
  }

  const Language& language_;
  const std::vector<Token>& tokens_;
  std::vector<Node> nodes_;
  std::vector<NodeIndex> stack_;  // The subtrees that have no parent yet.
  std::vector<Pending> operators_;
  std::vector<Level> levels_;
  uint32_t shifted_ = 0;  // How many tokens have been read.
};

}  // namespace

Tree Tree::Of(const Language& language, const std::vector<Token>& tokens,
              absl::Span<const Parser::Event> events) {
  TreeBuilder builder(language, tokens);
  for (const Parser::Event& event : events) builder.Take(event, event.token);
  Tree tree;
  tree.nodes_ = builder.Finish();
  return tree;
}

Tree::Children Tree::ChildrenOf(NodeIndex index) const {
  Children children;
  for (NodeIndex at = nodes_[index].first_child; at != kNoNode; at = nodes_[at].next_sibling) {
    children.push_back(at);
  }
  return children;
}

Tree::Children Tree::ArgumentsOf(NodeIndex call) const {
  Children children = ChildrenOf(call);
  if (!children.empty()) children.erase(children.begin());
  return children;
}

NodeIndex Tree::Grouped(NodeIndex index) const {
  while (index != root() && nodes_[index + 1].kind == Node::kGroup &&
         nodes_[index + 1].first_child == index)
    ++index;
  return index;
}

NodeIndex Tree::Ungrouped(NodeIndex index) const {
  while (nodes_[index].kind == Node::kGroup && nodes_[index].first_child == index - 1) --index;
  return index;
}

}  // namespace lastmile
