#include "engine/syntax/parsed.h"

#include <algorithm>
#include <utility>

#include "engine/syntax/limit_watch.h"

namespace lastmile {

Parsed::Parsed(const Notation& notation, std::string text)
    : source(notation.Read(std::move(text))),
      tokens(Lex(notation.language(), notation.classifier(), source)),
      notation_(&notation) {
  names().Resolve(source, absl::MakeSpan(tokens));
  static_cast<Parse&>(*this) = Run({}, &events_);
  if (IsOfMeaning(fault)) lenient = Run({.types = false}, &events_);
}

Parse Parsed::Run(Parser::Options options, std::vector<Parser::Event>* events) const {
  options.events = events;
  events->clear();
  events->reserve(tokens.size() * 2);
  Parser parser(language(), names(), options);
  LimitWatch watch(language(), source);
  Frame frame = parser.Start();
  Parse parse;
  parse.frames.reserve(tokens.size());
  for (const Token& token : tokens) {
    parse.fault_token = parse.frames.size();
    parse.frames.push_back(frame);
    const size_t before = events->size();
    parse.fault = parser.Advance(token, &frame);
    for (size_t i = before; i < events->size() && parse.valid(); ++i) {
      Parser::Event& event = (*events)[i];
      event.token = parse.fault_token;
      if (options.constraints) parse.fault = watch.See(event.move, token);
    }
    if (!parse.valid()) break;
  }
  if (parse.fault == Fault::kOperandType) parse.failed_operator = &parser.failed_operator();
  if (!parse.valid()) events->clear();
  return parse;
}

const Tree& Parsed::MakeTree() const {
  if (events_.empty() && fault != Fault::kUnexpected) Run({.constraints = false}, &events_);
  tree_ = events_.empty() ? Tree() : Tree::Of(language(), tokens, events_);
  events_ = {};
  return *tree_;
}

size_t Parsed::Nesting() const {
  int depth = 0;
  int deepest = 0;
  for (const Token& token : tokens) {
    depth = std::max(0, depth + language().terminals[token.terminal].nesting);
    deepest = std::max(deepest, depth);
  }
  return deepest;
}

size_t Parsed::TokenAt(uint32_t offset) const {
  return std::partition_point(tokens.begin(), tokens.end() - 1,
                              [offset](const Token& token) { return token.span.end <= offset; }) -
         tokens.begin();
}

const BracketIndex& Parsed::brackets() const {
  return brackets_ ? *brackets_ : brackets_.emplace(language(), tokens);
}

FunctionId Parsed::CalleeOf(NodeIndex node) const {
  const Node& call = tree()[node];
  if (call.kind != Node::kCall || call.first_child == kNoNode) return kNoFunction;
  return tree()[call.first_child].kind == Node::kLeaf ? TokenOf(call.first_child).function
                                                      : kNoFunction;
}

}  // namespace lastmile
