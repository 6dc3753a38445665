// What the ranker knows of a node: what it is, where it stands, what its name says, how it is laid
// out, and whether the formula does the same elsewhere.
#include <bit>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/repair/rank/facts.h"

namespace lastmile {
namespace {

constexpr size_t kNodeKinds = 16;
constexpr size_t kNodeSorts = kNodeKinds + kMaxTerminals;
constexpr size_t kTypeClasses = ValueType::kFunction + 1 + kMaxTypes;

// The first and the last word in a name such as galOrders_2, in any letter case.
std::pair<uint64_t, uint64_t> PiecesOf(absl::string_view name) {
  uint64_t first = 0;
  uint64_t last = 0;
  bool is_first = true;
  for (size_t i = 0; i < name.size(); ++i) {
    if (!absl::ascii_isalpha(name[i])) continue;
    const bool starts = i == 0 || !absl::ascii_isalpha(name[i - 1]) ||
                        (absl::ascii_isupper(name[i]) && absl::ascii_islower(name[i - 1]));
    if (starts && last != 0) is_first = false;
    last = MixHash(starts ? 0 : last, absl::ascii_tolower(name[i]));
    if (is_first) first = last;
  }
  return {first, last};
}

// Which of the marks that belong in code a text holds.
size_t MarksIn(absl::string_view text) {
  int depth = 0;
  size_t marks = 0;
  for (const char byte : text) {
    depth += byte == '(' || byte == '{' ? 1 : byte == ')' || byte == '}' ? -1 : 0;
    marks |= byte == ',' || byte == ';' ? 1 : byte == '&' ? 2 : byte == '\n' ? 4 : 0;
  }
  return marks | (depth != 0 ? 8 : 0);
}

// Far into a list only a place's parity still tells anything.
size_t PlaceClass(size_t place) { return place < 8 ? place : 6 + place % 2; }

size_t SizeClass(size_t size) { return std::bit_width(size); }

size_t Compare(size_t a, size_t b) { return a < b ? 1 : a == b ? 2 : 3; }

// How often each of many hashes occurs.
class Echoes {
 public:
  explicit Echoes(size_t count) : slots_(std::bit_ceil(2 * count + 1)) {}

  void Add(uint64_t hash) {
    Slot& slot = slots_[Find(hash)];
    slot = {static_cast<uint32_t>(hash >> 32), slot.count + 1};
  }
  // Besides the one that asks.
  size_t Others(uint64_t hash) const { return slots_[Find(hash)].count - 1; }

 private:
  struct Slot {
    uint32_t key = 0;
    uint32_t count = 0;
  };

  size_t Find(uint64_t hash) const {
    size_t at = hash & (slots_.size() - 1);
    while (slots_[at].count != 0 && slots_[at].key != hash >> 32)
      at = (at + 1) & (slots_.size() - 1);
    return at;
  }

  std::vector<Slot> slots_;
};

class NodeDescriber {
 public:
  explicit NodeDescriber(const Formula& formula)
      : formula_(formula),
        language_(formula.language()),
        tree_(formula.tree()),
        looks_(tree_.size() + 1),
        echoes_(tree_.size() * kEchoCount) {
    ReadLayout();
    for (NodeIndex index = 0; index < tree_.size(); ++index) LookAt(index);
    for (NodeIndex index = 0; index < tree_.size(); ++index) {
      Look& look = looks_[index];
      const Look& parent = LookOf(tree_[index].parent);
      look.echoes[kSameUse] = MixHash(look.head, parent.head + PlaceClass(look.place));
      look.echoes[kSameRole] = MixHash(look.word, parent.word + PlaceClass(look.place));
      for (const uint64_t hash : look.echoes) echoes_.Add(hash);
    }
  }

  void Run(std::vector<Part>* parts) const {
    for (NodeIndex index = 0; index < tree_.size(); ++index) {
      // The call speaks for the name that it calls.
      const Node& node = tree_[index];
      if (node.kind == Node::kLeaf && formula_.tokens[node.token].called) continue;
      PartWriter writer(PartWriter::kNode);
      TellItself(index, writer);
      TellPlace(index, writer);
      TellChildren(index, writer);
      TellEchoes(index, writer);
      TellLayout(index, writer);
      parts->push_back(writer.part());
    }
  }

 private:
  // What two nodes may have in common.
  enum Echo : uint8_t {
    kSameText,
    kSameOutline,  // But for names and literals.
    kSameHead,
    kSameArity,  // The same head, with as many children.
    kSameUse,    // The same head, in the same place under the same head.
    kSameRole,   // As that, but that all unknown names are alike.
    kEchoCount,
  };

  // What is told of a node, and of it to its neighbours. All is zero for one that is absent.
  struct Look {
    uint8_t sort = 0;
    uint8_t type = 0;
    uint32_t place = 0;  // Among its parent's children.
    uint32_t children = 0;
    uint32_t named = 0;  // The token that names it.
    NodeIndex previous = kNoNode;
    NodeIndex last_child = kNoNode;
    uint64_t word = 0;  // A built-in's name, or else the terminal.
    uint64_t head = 0;  // The name as it is written.
    std::pair<uint64_t, uint64_t> pieces = {};
    std::array<uint64_t, kEchoCount> echoes = {};
  };

  struct Layout {
    Gap gap;          // Before the token.
    uint32_t indent;  // Of its line.
  };

  const Look& LookOf(NodeIndex index) const { return looks_[std::min(index, tree_.size())]; }

  void ReadLayout() {
    layouts_.reserve(formula_.tokens.size());
    uint32_t end = 0;
    uint32_t indent = 0;
    for (const Token& token : formula_.tokens) {
      const absl::string_view between = Span{end, token.span.start}.In(formula_.source.text);
      const Gap gap = GapOf(between);
      if (gap >= kLineGap) indent = between.size() - between.rfind('\n') - 1;
      layouts_.push_back({gap, indent});
      end = token.span.end;
    }
  }

  size_t SortOf(const Node& node) const {
    const Terminal terminal = formula_.tokens[node.token].terminal;
    // White space as an operator has no token.
    const bool has_mark = node.kind == Node::kLeaf || node.kind == Node::kValue ||
                          (node.kind == Node::kInfix && language_.terminals[terminal].infix != 0);
    return has_mark ? kNodeKinds + terminal : node.kind + 1;
  }

  void LookAt(NodeIndex index) {
    const Node& node = tree_[index];
    Look& look = looks_[index];
    const bool is_call = node.kind == Node::kCall && node.first_child != kNoNode;
    look.sort = SortOf(node);
    const ValueType& type = formula_.FactsOf(index).type;
    look.type = type.sort == ValueType::kScalar
                    ? ValueType::kFunction + 1 + std::countr_zero(type.scalars)
                    : type.sort;
    look.named = is_call ? tree_[node.first_child].token : node.token;
    const Token& token = formula_.tokens[look.named];
    const bool has_name = node.kind < Node::kOmitted || node.kind == Node::kLabelled;
    const absl::string_view name = has_name ? token.span.In(formula_.source.text) : "";
    look.word = MixHash(has_name ? language_.word_hashes[token.word] : 0, node.kind);
    look.head = HashText(name, node.kind);
    if (language_.terminals[token.terminal].names != NameKind::kNone ||
        token.terminal == language_.syntax.name)
      look.pieces = PiecesOf(name);

    uint64_t text = look.head;
    uint64_t outline = node.kind == Node::kLeaf ? look.sort : look.word;
    for (NodeIndex child = node.first_child; child != kNoNode; child = tree_[child].next_sibling) {
      looks_[child].place = look.children++;
      looks_[child].previous = std::exchange(look.last_child, child);
      text = MixHash(text, looks_[child].echoes[kSameText]);
      outline = MixHash(outline, looks_[child].echoes[kSameOutline]);
    }
    look.echoes = {MixHash(text, kSameText), MixHash(outline, kSameOutline),
                   MixHash(look.head, ~uint64_t{0}),
                   MixHash(look.head, ~uint64_t{1} - look.children)};
  }

  size_t ShapeClass(NodeIndex index) const {
    if (index == kNoNode) return 0;
    const Shape& shape = formula_.FactsOf(index).shape;
    return shape.is_single()                     ? 1
           : !shape.is_many()                    ? 0
           : shape.rows > 1 && shape.columns > 1 ? 3
                                                 : 2;
  }

  void TellItself(NodeIndex index, PartWriter& writer) const {
    const Look& look = looks_[index];
    const Node& node = tree_[index];
    const Token& token = formula_.tokens[node.token];
    absl::string_view text;
    if (node.kind == Node::kLeaf) {
      text = QuotedPart(language_, formula_.source, token)
                 .value_or(token.span)
                 .In(formula_.source.shadow);
    }
    writer.Tell(look.sort, kNodeSorts)
        .TellHash(look.word, 1024)
        .Tell(look.type, kTypeClasses)
        .Tell(ShapeClass(index), 3)
        .TellHash(look.pieces.first, 512)
        .TellHash(look.pieces.second, 512)
        .Tell(text.empty() ? 0 : ClassOfByte(text.front()), kByteClasses)
        .Tell(text.empty() ? 0 : ClassOfByte(text.back()), kByteClasses)
        .Tell(SizeClass(text.size()), 6)
        .Tell(MarksIn(text), 15);
  }

  // How much two nodes have in common.
  size_t Likeness(NodeIndex a, NodeIndex b) const {
    if (b == kNoNode) return 0;
    const Look& one = looks_[a];
    const Look& other = looks_[b];
    const Shape& shape = formula_.FactsOf(a).shape;
    if (shape.is_many() && formula_.FactsOf(b).shape.is_many())
      return shape == formula_.FactsOf(b).shape ? 6 : 7;
    if (one.echoes[kSameOutline] == other.echoes[kSameOutline]) return 5;
    return one.word == other.word ? 4 : one.type != other.type ? 1 : one.sort == other.sort ? 3 : 2;
  }

  void TellPlace(NodeIndex index, PartWriter& writer) const {
    const Node& node = tree_[index];
    const Look& look = looks_[index];
    const Look& parent = LookOf(node.parent);
    const Binding::Facts& facts = formula_.FactsOf(index);
    // The call that it stands in, however many operators and brackets lie between.
    const Frame& frame = formula_.frames[node.tokens.first];
    const Function& function = formula_.names().function(frame.function);
    const size_t fit = facts.want.says_nothing() || !facts.type.known() ? 0
                       : FitsExactly(facts.type, facts.want)            ? 1
                                                                        : 2;
    const NodeIndex above = node.parent == kNoNode ? kNoNode : tree_[node.parent].parent;
    writer.Tell(parent.sort, kNodeSorts)
        .TellHash(parent.word, 1024)
        .TellHash(MixHash(parent.word, PlaceClass(look.place)), 2048)
        .Tell(PlaceClass(look.place), 7)
        .Tell(node.parent == kNoNode ? 0 : parent.children - look.place, 3)
        .Tell(LookOf(above).sort, kNodeSorts)
        .Tell(facts.parameter, 32)
        .Tell(fit, 2)
        .Tell(frame.function == kNoFunction ? 0 : 1 + function.ParameterAt(frame.argument), 32)
        .TellHash(language_.word_hashes[function.word], 512)
        .Tell(LookOf(look.previous).sort, kNodeSorts)
        .Tell(LookOf(look.previous).type, kTypeClasses)
        .Tell(LookOf(node.next_sibling).sort, kNodeSorts)
        .Tell(Likeness(index, look.previous), 7)
        .Tell(Likeness(index, LookOf(look.previous).previous), 7);
  }

  // Whether the formula would mean the same without a group's brackets.
  bool IsIdleGroup(NodeIndex index) const {
    const Node& node = tree_[index];
    if (node.first_child == kNoNode) return false;
    const Node& inner = tree_[node.first_child];
    const Node& outer = tree_[node.parent];
    if (inner.kind != Node::kInfix || outer.kind > Node::kInfix) return true;
    return language_.operators[inner.op].precedence + (looks_[index].place == 0 ? 1 : 0) >
           language_.operators[outer.op].precedence;
  }

  void TellChildren(NodeIndex index, PartWriter& writer) const {
    const Node& node = tree_[index];
    const Look& look = looks_[index];
    NodeIndex first = node.first_child;
    size_t room = node.kind != Node::kGroup ? 0 : IsIdleGroup(index) ? 1 : 2;
    if (node.kind == Node::kCall && first != kNoNode) {
      first = tree_[first].next_sibling;
      const Function& function = formula_.names().function(formula_.CalleeOf(index));
      const uint32_t arguments = look.children - 1;
      room = 3 + (arguments > function.min_arguments ? 1 : 0) +
             (arguments < function.max_arguments ? 2 : 0);
    }
    const NodeIndex last = first == kNoNode ? kNoNode : look.last_child;
    writer.Tell(PlaceClass(look.children), 7)
        .Tell(room, 6)
        .TellHash(look.children == 0 ? 0 : MixHash(look.word, PlaceClass(look.children)), 1024)
        .Tell(LookOf(first).sort, kNodeSorts)
        .Tell(LookOf(first).type, kTypeClasses)
        .TellHash(LookOf(first).word, 512)
        .TellHash(LookOf(first).pieces.first, 256)
        .Tell(LookOf(last).sort, kNodeSorts)
        .Tell(LookOf(last).type, kTypeClasses)
        .Tell(ShapeClass(first) * 4 + ShapeClass(last), 15);
  }

  void TellEchoes(NodeIndex index, PartWriter& writer) const {
    const Look& look = looks_[index];
    const auto others = [&](Echo echo) { return echoes_.Others(look.echoes[echo]); };
    // Whether the formula or its context knows the name comes to the same.
    const Meaning meaning = formula_.FactsOf(index).meaning;
    const bool is_known = meaning >= Meaning::kLocal && meaning <= Meaning::kSymbol;
    const size_t namesakes = others(kSameHead);
    const size_t size = std::min<size_t>(SizeClass(tree_[index].size), 4);
    const auto agreement = [&](Echo echo) {
      return namesakes == 0 ? 0 : others(echo) == 0 ? 1 : others(echo) < namesakes ? 2 : 3;
    };
    writer.Tell(size * 3 + (others(kSameText) > 0      ? 2
                            : others(kSameOutline) > 0 ? 1
                                                       : 0),
                15)
        .Tell(namesakes + (is_known ? 1 : 0), 2)
        .Tell(agreement(kSameArity), 3)
        .Tell(agreement(kSameUse), 3)
        .Tell(others(kSameRole), 2);
  }

  void TellLayout(NodeIndex index, PartWriter& writer) const {
    const Node& node = tree_[index];
    const Look& look = looks_[index];
    const Layout& start = layouts_[node.tokens.first];
    const Layout& own = layouts_[node.token];
    const auto gap = [](const Layout& of) { return std::min<size_t>((of.gap + 1) / 2, 2); };
    const auto indent = [](const Layout& of, const Layout& beside) {
      return of.gap < kLineGap ? 0 : Compare(of.indent, beside.indent);
    };
    const Layout& around = layouts_[node.parent == kNoNode ? 0 : tree_[node.parent].token];
    const Layout& previous =
        look.previous == kNoNode ? around : layouts_[tree_[look.previous].tokens.first];
    size_t inside = 0;
    if (node.kind >= Node::kCall && node.kind <= Node::kValue) {
      const Layout& closer = layouts_[node.tokens.last - 1];
      inside = 1 + gap(layouts_[node.token + 1]) * 5 +
               (closer.gap < kLineGap ? gap(closer) : 1 + indent(closer, own));
    } else if (node.kind == Node::kInfix) {
      inside = 16 + (own.gap == kNoGap ? 0 : 4) + (layouts_[node.token + 1].gap == kNoGap ? 0 : 2) +
               (around.gap == kNoGap ? 0 : 1);
    }
    writer.Tell(gap(start) * 3 + gap(previous), 8)
        .Tell(indent(start, around) * 4 + indent(start, previous), 15)
        .Tell(inside, 24);
  }

  const Formula& formula_;
  const Language& language_;
  const Tree& tree_;
  std::vector<Look> looks_;  // By node, and then that of an absent one.
  std::vector<Layout> layouts_;
  Echoes echoes_;
};

}  // namespace

void DescribeNodes(const Formula& formula, std::vector<Part>* parts) {
  NodeDescriber(formula).Run(parts);
}

}  // namespace lastmile
