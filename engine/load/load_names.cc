// Loads a pack's tables: functions, their translations, locales and built-in names.
#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "engine/load/loader.h"
#include "engine/text/hash.h"
#include "engine/text/unicode.h"

namespace lastmile {
namespace {

// Ids have sixteen bits, and a request's context needs some of them.
constexpr size_t kMostFunctions = 20'000;
constexpr size_t kMostWords = 60'000;
constexpr size_t kMostEnumerations = 20'000;

class NameLoader {
 public:
  explicit NameLoader(Loader& loader) : loader_(loader), language_(loader.language) {}

  void Run() {
    const PackSource& source = loader_.source;
    language_.functions = {{.name = "the formula", .word = WordOf("no function")},
                           {.name = "the function", .word = WordOf("unknown function")}};
    if (const auto callable =
            absl::c_find_if(language_.types, [](const TypeInfo& type) { return type.callable; });
        callable != language_.types.end()) {
      language_.functions[kUnknownFunction].result = callable - language_.types.begin();
    }
    language_.translations.emplace_back().tag = "en";
    for (const auto& row : loader_.Each(source.functions)) AddFunction(row);
    for (const Function& function : language_.functions)
      language_.translations[0].names.push_back(function.name);
    for (const std::string& name : loader_.At(source.syntax).constants()) {
      const FunctionId id = loader_.FunctionNamed(name);
      language_.functions[id].constant = id != kNoFunction;
    }
    for (const auto& row : loader_.Each(source.translations)) AddTranslation(row);
    for (const auto& row : loader_.Each(source.terms)) AddTerm(row);
    for (Translation& translation : language_.translations) Index(&translation);
    for (Translation& translation : language_.translations) FillInTerms(&translation);
    language_.noun_tag = TagOf("noun");
    language_.rows_tag = TagOf("rows");
    language_.random_tag = TagOf("random");
    language_.local_tag = TagOf("local");
    // Where no function has it, nothing is known of any.
    language_.arrays_tag = language_.FindTag("arrays");
    for (const auto& row : loader_.Each(source.locales)) AddLocale(row);
    for (const auto& row : loader_.Each(source.names)) AddBuiltInName(row[0], true);
    for (const auto& row : loader_.Each(source.enumerations)) AddEnumeration(row);
    for (const auto& row : loader_.Each(source.synonyms)) AddSynonym(row);
    AddKeywords();

    if (language_.functions.size() > kMostFunctions || language_.words.size() > kMostWords ||
        language_.enumerations.size() > kMostEnumerations) {
      loader_.errors.Add(source.id.place, "the pack has too many functions or names");
    }
    for (const std::string& word : language_.words) language_.word_hashes.push_back(HashText(word));
  }

 private:
  Word WordOf(const std::string& name) {
    const auto [entry, is_new] = words_.try_emplace(name, language_.words.size());
    if (is_new) language_.words.push_back("=" + name);
    return entry->second;
  }

  uint32_t Count(const Cells& row, size_t cell, uint32_t otherwise) {
    const std::string& text = row[cell];
    uint32_t count = otherwise;
    if (!text.empty() && (!absl::SimpleAtoi(text, &count) || count > Function::kUnbounded)) {
      loader_.Error("'", Excerpt(text), "' is not a count");
    }
    return count;
  }

  ArrayRules ArrayRulesOf(const Function& function, const std::string& takes,
                          const std::string& gives) {
    // In the order of Gives.
    static constexpr std::array<absl::string_view, 12> kGives = {
        "",        "position", "choice",  "array",  "any",  "reference",
        "indexed", "moved",    "matched", "places", "last", "function"};
    static const RE2 kTakes(R"(([etwarf]*)(?:\(([etwarf]+)\))?)");
    ArrayRules rules;
    if (takes.empty() && gives.empty()) {
      // A pack from before these columns may add to one that has them.
      for (const uint8_t kind : function.parameters)
        rules.once +=
            static_cast<char>(language_.parameters[kind].gathers ? Takes::kWhole : Takes::kEach);
      rules.repeated = rules.once.substr(rules.once.size() -
                                         std::min<size_t>(function.repeated, rules.once.size()));
      if ((function.tags & language_.FindTag("arrays")) != 0) rules.gives = Gives::kAny;
      return rules;
    }
    language_.storage.knows_arrays = true;
    if (!RE2::FullMatch(takes, kTakes, &rules.once, &rules.repeated))
      loader_.Error(
          "`takes` has a letter of 'etwarf' for each parameter, with those that repeat in "
          "brackets");
    const size_t index = absl::c_find(kGives, gives) - kGives.begin();
    if (index == kGives.size()) loader_.Error("a function cannot give '", Excerpt(gives), "'");
    rules.gives = static_cast<Gives>(index % kGives.size());
    return rules;
  }

  void AddFunction(const Cells& row) {
    Function function{.name = row[0],
                      .min_arguments = Count(row, 1, 0),
                      .max_arguments = Count(row, 2, Function::kUnbounded),
                      .step = Count(row, 3, 1),
                      .result = loader_.TypeNamed(row[4]),
                      .word = WordOf(row[0]),
                      .repeated = Count(row, 6, 0)};
    for (const std::string& kind : SplitList(row[5])) {
      function.parameters.push_back(loader_.ParameterNamed(kind));
    }
    for (const std::string& tag : SplitList(row[kTagsColumn])) function.tags |= TagOf(tag);
    function.prefix = row[kTagsColumn + 1];
    function.arrays = ArrayRulesOf(function, row[kTagsColumn + 2], row[kTagsColumn + 3]);
    if (language_.tags.size() > kMaxTags - 3) loader_.Error("the functions have too many tags");
    if (function.min_arguments > function.max_arguments) loader_.Error("min is above max");
    if (function.step == 0) loader_.Error("step must be at least 1");
    if (function.repeated > function.parameters.size())
      loader_.Error("more parameters repeat than there are");
    if (!language_.translations[0]
             .by_name.emplace(FoldCase(function.name), language_.functions.size())
             .second) {
      loader_.Error("the function ", function.name, " is listed twice");
    }
    language_.functions.push_back(std::move(function));
  }

  TagSet TagOf(const std::string& name) {
    return TagSet{1} << Intern(name, &language_.tags) % kMaxTags;
  }

  Translation* TranslationFor(const std::string& tag) {
    std::vector<Translation>& all = language_.translations;
    auto translation = absl::c_find_if(all, [&](const Translation& t) { return t.tag == tag; });
    if (translation == all.end()) {
      all.emplace_back().tag = tag;
      translation = all.end() - 1;
      translation->names = all[0].names;
      translation->by_name.reserve(all[0].names.size());
    }
    return &*translation;
  }

  // The first of a row's names is the one that repairs write.
  void AddTerm(const Cells& row) {
    Translation* translation = TranslationFor(row[0]);
    Translation& base = language_.translations[0];
    const auto [entry, is_new] = base.by_term.emplace(FoldCase(row[1]), base.terms.size());
    if (is_new) base.terms.push_back(row[1]);
    const uint16_t term = entry->second;
    translation->terms.resize(base.terms.size());
    for (const std::string& name : SplitList(row[2])) {
      if (translation->terms[term].empty()) translation->terms[term] = name;
      translation->by_term.emplace(FoldCase(name), term);
    }
  }

  void FillInTerms(Translation* translation) const {
    const std::vector<std::string>& own = language_.translations[0].terms;
    translation->terms.resize(own.size());
    for (size_t term = 0; term < own.size(); ++term) {
      if (!translation->terms[term].empty()) continue;
      translation->terms[term] = own[term];
      translation->by_term.emplace(FoldCase(own[term]), term);
    }
  }

  void AddTranslation(const Cells& row) {
    Translation* translation = TranslationFor(row[0]);
    const FunctionId id = loader_.FunctionNamed(row[1]);
    if (id == kNoFunction || row[2].empty()) return;
    translation->names[id] = row[2];
    translation->by_name.emplace(FoldCase(row[2]), id);
  }

  // A translated name wins over another function's untranslated one.
  static void Index(Translation* translation) {
    for (size_t id = kFirstBuiltIn; id < translation->names.size(); ++id) {
      translation->by_name.emplace(FoldCase(translation->names[id]), id);
    }
    translation->speller = Lazy<Speller>([&names = translation->names] {
      return std::make_unique<Speller>(std::vector(names.begin() + kFirstBuiltIn, names.end()));
    });
  }

  void AddLocale(const Cells& row) {
    const auto mark = [&](size_t cell, char otherwise) {
      const std::string& text = row[cell];
      if (text.size() > 1 || (text.size() == 1 && !absl::ascii_ispunct(text[0]))) {
        loader_.Error("a separator is one punctuation mark, not '", Excerpt(text), "'");
      }
      return text.empty() ? otherwise : text[0];
    };
    Separators separators = Separators::For(mark(2, '.'));
    separators.list = mark(1, separators.list);
    separators.array_column = mark(3, separators.array_column);
    separators.array_row = mark(4, separators.array_row);
    if (separators.list == separators.decimal || separators.array_column == separators.array_row) {
      loader_.Error("the separators clash");
    }
    language_.locales.push_back({row[0], separators});
  }

  void AddBuiltInName(const std::string& name, bool has_word) {
    const Word word = has_word ? WordOf(name) : WordOf("member");
    language_.built_in_names.emplace(language_.syntax.case_sensitive ? name : FoldCase(name), word);
  }

  void AddEnumeration(const Cells& row) {
    language_.enumeration_by_name.emplace(FoldCase(row[0]), language_.enumerations.size());
    Enumeration& enumeration = language_.enumerations.emplace_back();
    enumeration.name = row[0];
    const std::vector<std::string> members = SplitList(row[1]);
    enumeration.members.insert(members.begin(), members.end());
    enumeration.speller = Lazy<Speller>([members] { return std::make_unique<Speller>(members); });
    AddBuiltInName(enumeration.name, true);
    for (const std::string& member : members) AddBuiltInName(member, false);
  }

  // A row with no function still marks the name as another product's.
  void AddSynonym(const Cells& row) {
    if (row[1].empty()) language_.synonyms[FoldCase(row[0])];
    for (const std::string& name : SplitList(row[1])) {
      const FunctionId id = loader_.FunctionNamed(name);
      if (id != kNoFunction) language_.synonyms[FoldCase(row[0])].push_back(id);
    }
  }

  void AddKeywords() {
    if (!language_.syntax.case_sensitive) return;
    for (const TerminalInfo& terminal : language_.terminals) {
      if (terminal.literal && absl::ascii_isalpha(terminal.name[0])) {
        language_.keywords.emplace(FoldCase(terminal.name), terminal.name);
      }
    }
    for (const std::string& name : loader_.source.syntax->keywords()) {
      language_.keywords.emplace(FoldCase(name), name);
      AddBuiltInName(name, true);
    }
  }

  Loader& loader_;
  Language& language_;
  absl::flat_hash_map<std::string, Word> words_;
};

}  // namespace

void LoadNames(Loader& loader) { NameLoader(loader).Run(); }

}  // namespace lastmile
