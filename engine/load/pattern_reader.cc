#include "engine/load/pattern_reader.h"

#include <map>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

using Step = TokenPattern::Step;

constexpr size_t kMostSteps = 200;
// "$X", "$X:class", or "$$$X" for any number of arguments.
constexpr char kHole[] = R"(\$(\$\$)?([A-Z_][A-Z0-9]*)(?::(@?[A-Za-z_]+))?)";

FunctionId BuiltIn(const Language& language, absl::string_view name) {
  const auto& by_name = language.translations[0].by_name;
  const auto found = by_name.find(FoldCase(name));
  const bool fits = found != by_name.end() && (!language.syntax.case_sensitive ||
                                               language.functions[found->second].name == name);
  return fits ? found->second : kNoFunction;
}

TokenTest TestFor(const Language& language, const Source& source, const Token& token) {
  if (language.terminals[token.terminal].literal) return {token.terminal};
  const absl::string_view text = token.span.In(source.shadow);
  return {token.terminal, std::string(text), BuiltIn(language, text)};
}

}  // namespace

void LoadHoles(Loader& loader) {
  std::vector<HoleClass>& classes = loader.language.holes;
  classes = {{"any"}};
  for (const auto& given : loader.Each(loader.source.holes)) {
    PatternReader reader(loader);
    const auto read = [&](const Strings& list) {
      std::vector<PatternWord> words;
      for (const std::string& word : list) words.push_back(reader.ReadWord(word));
      return words;
    };
    classes.push_back({given.name(), read(given.one_of()), read(given.stops()), read(given.needs()),
                       given.separators(), given.operand()});
  }
}

PatternWord PatternReader::ReadWord(const std::string& word) {
  static const RE2 kTerminal("<([A-Z_]+)>");
  static const RE2 kTag("@([a-z_]+)");
  std::string name;
  if (RE2::FullMatch(word, kTerminal, &name)) return {{loader_.TerminalNamed(name)}};
  if (RE2::FullMatch(word, kTag, &name)) return {{.tags = loader_.TagNamed(name)}};
  const Source source = Source::Read(language_, {}, word);
  TokenClassifier classifier(*language_.forms[0].lexicon);
  PatternWord tests;
  for (const Token& token : Lex(language_, classifier, source)) {
    if (token.terminal != kEnd) tests.push_back(TestFor(language_, source, token));
  }
  if (!tests.empty()) return tests;
  loader_.Error("the word '", Excerpt(word), "' has no token");
  return {{kStray}};
}

uint8_t PatternReader::DeclareHole(const std::string& name) {
  if (name == "_" || holes_.size() == kUnnamedHole) return kUnnamedHole;
  return Intern(name, &holes_);
}

uint8_t PatternReader::HoleNamed(const std::string& name) {
  const auto found = absl::c_find(holes_, name);
  if (found == holes_.end()) loader_.Error("the pattern has no hole $", name);
  return found - holes_.begin();
}

// A terminal or a tag is a class of its own.
uint16_t PatternReader::ClassNamed(const std::string& name) {
  std::vector<HoleClass>& classes = language_.holes;
  if (name.empty()) return 0;
  const auto found = absl::c_find_if(classes, [&](const HoleClass& c) { return c.name == name; });
  if (found != classes.end()) return found - classes.begin();
  if (absl::ascii_islower(name[0])) {
    loader_.Error("unknown class of hole '", name, "'");
    return 0;
  }
  classes.push_back({name, {ReadWord(name[0] == '@' ? name : absl::StrCat("<", name, ">"))}});
  return classes.size() - 1;
}

void PatternReader::AddSteps(const std::string& words, TokenPattern* pattern) {
  static const RE2 kWholeHole(kHole);
  std::vector<Step>& steps = pattern->steps;
  // Each group that is open: its first step, and how much was needed before it.
  std::vector<std::pair<uint16_t, size_t>> groups;
  const auto need_one = [&](const std::vector<PatternWord>& any) {
    Sketch sketch;
    for (const PatternWord& word : any) sketch |= SketchOf(language_, word);
    if (!any.empty()) pattern->needs.push_back(sketch);
  };
  const std::vector<std::string> all = absl::StrSplit(words, ' ', absl::SkipEmpty());
  for (const std::string& word : all) {
    std::string many;
    std::string name;
    std::string hole_class;
    if (word == "$(") {
      groups.emplace_back(steps.size(), pattern->needs.size());
      steps.push_back({Step::kTry});
    } else if (word == "$)?" || word == "$)*" || word == "$)+") {
      if (groups.empty() ||
          absl::c_none_of(absl::MakeSpan(steps).subspan(groups.back().first),
                          [](const Step& step) { return step.kind <= Step::kHole; })) {
        return loader_.Error(word, " must close a group that holds something");
      }
      const auto [first, needs] = groups.back();
      groups.pop_back();
      const auto body = static_cast<uint16_t>(first + 1);
      if (word != "$)?") {
        steps.push_back({.kind = Step::kTry, .target = static_cast<uint16_t>(steps.size() + 2)});
        steps.push_back({.kind = Step::kJump, .target = body});
      }
      steps[first].target = steps.size();
      if (word == "$)+") {
        steps[first] = {.kind = Step::kJump, .target = body};
      } else {
        pattern->needs.resize(needs);
      }
    } else if (RE2::FullMatch(word, kWholeHole, &many, &name, &hole_class)) {
      steps.push_back({Step::kHole, {}, DeclareHole(name), ClassNamed(hole_class)});
      need_one(language_.holes[steps.back().hole_class].one_of);
      need_one(language_.holes[steps.back().hole_class].needs);
    } else {
      steps.push_back({Step::kWord, ReadWord(word)});
      need_one({steps.back().word});
    }
  }
  if (!groups.empty()) loader_.Error("$( must be closed by $)?, $)* or $)+");
}

TokenPattern PatternReader::ReadTokens(const std::string& pattern, const std::string& followed_by) {
  TokenPattern read;
  AddSteps(pattern, &read);
  read.steps.push_back({Step::kEnd});
  AddSteps(followed_by, &read);
  if (read.steps.size() > kMostSteps) loader_.Error("the pattern is too long");
  return read;
}

// A class of operators parses as its first, and any other as a name.
std::string PatternReader::StandIn(uint16_t hole_class) const {
  const std::vector<PatternWord>& words = language_.holes[hole_class].one_of;
  const Terminal terminal = words.empty() ? kNoTerminal : words[0][0].terminal;
  const bool is_operator = terminal != kNoTerminal && language_.terminals[terminal].infix != 0;
  return is_operator ? language_.terminals[terminal].name : "hole_";
}

std::shared_ptr<const TreePattern> PatternReader::ReadTree(const std::string& pattern) {
  static const RE2 kNextHole(absl::StrCat("(?s)(.*?)", kHole));
  std::map<uint32_t, TreePattern::Part> holes;  // By where each stands in `text`.
  std::string text;
  re2::StringPiece rest(pattern);
  for (std::string before, many, name, hole_class;
       RE2::Consume(&rest, kNextHole, &before, &many, &name, &hole_class);) {
    text += before;
    const uint16_t index = ClassNamed(hole_class);
    holes[text.size()] = {.hole_class = index, .hole = DeclareHole(name), .many = !many.empty()};
    text += StandIn(index);
  }
  text.append(rest.data(), rest.size());

  const SymbolIndex symbols(language_, {});
  const Notation notation(symbols, {}, 0);
  const Parsed formula(notation, text);
  const Tree& tree = formula.tree();
  if (!formula.has_tree() || tree.ChildrenOf(tree.root()).size() != 1) {
    loader_.Error("the tree pattern is not one expression of this language");
    return nullptr;
  }
  auto read = std::make_shared<TreePattern>();
  for (NodeIndex index = 0; index < tree.root(); ++index) {
    const Node& node = tree[index];
    const Token& token = formula.tokens[node.token];
    const bool has_token = node.kind != Node::kOmitted && node.kind != Node::kChain;
    const auto hole = has_token ? holes.find(token.span.start) : holes.end();
    TreePattern::Part& part = read->parts.emplace_back();
    if (hole != holes.end()) {
      part = hole->second;
    } else if (has_token) {
      part.word = {TestFor(language_, formula.source, token)};
    }
    part.kind = node.kind;
    part.op = node.op;
    for (const NodeIndex child : tree.ChildrenOf(index)) part.children.push_back(child);
  }
  return read;
}

Fix PatternReader::ReadFix(const std::string& fix) {
  static const RE2 kNext(R"((?s)\$([A-Z][A-Z0-9]*)|([A-Za-z][\w.]*\w)|(\$[()$1-9]|\d\.\d|.))");
  Fix read;
  std::vector<Fix::Part>& parts = read.parts;
  bool repeating = false;
  size_t repeat = 0;
  bool in_string = false;
  re2::StringPiece rest(fix);
  for (std::string hole, word, mark; RE2::Consume(&rest, kNext, &hole, &word, &mark);) {
    const FunctionId function = in_string ? kNoFunction : BuiltIn(language_, word);
    if (!hole.empty()) {
      parts.push_back({Fix::Part::kHole, "", HoleNamed(hole)});
      // The last hole of a repetition says how often it comes.
      if (repeating) parts[repeat].index = parts.back().index;
    } else if (function != kNoFunction &&
               (rest.starts_with("(") || language_.functions[function].constant || rest.empty())) {
      parts.push_back({Fix::Part::kFunction, "", function});
    } else if (mark.size() == 2 && mark[0] == '$' && absl::ascii_isdigit(mark[1])) {
      parts.push_back({Fix::Part::kGroup, "", static_cast<uint16_t>(mark[1] - '1')});
    } else if (mark == "$(" && !repeating) {
      repeating = true;
      repeat = parts.size();
      parts.push_back({Fix::Part::kRepeat, "", kUnnamedHole});
    } else if (mark == "$)" && repeating) {
      repeating = false;
      parts.push_back({Fix::Part::kEndRepeat});
    } else if (!in_string && (mark == "," || mark == ";")) {
      parts.push_back({Fix::Part::kSeparator, mark});
    } else if (!in_string && mark.size() == 3 && mark[1] == '.') {
      parts.push_back({Fix::Part::kText, mark.substr(0, 1)});
      parts.push_back({Fix::Part::kDecimal});
      parts.push_back({Fix::Part::kText, mark.substr(2)});
    } else {
      in_string ^= mark == "\"";
      parts.push_back({Fix::Part::kText, mark == "$$" ? "$" : word + mark});
    }
  }
  if (repeating) loader_.Error("in a fix, $( must be closed by $)");
  return read;
}

}  // namespace lastmile
