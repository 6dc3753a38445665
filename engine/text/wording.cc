#include "engine/text/wording.h"

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"

namespace lastmile {
namespace {

constexpr absl::string_view kAdviceHole = "advice";
constexpr absl::string_view kVerbatimHole = "text";

// Takes the plain text up to the next hole, and returns that hole's name, if it has come to one.
absl::string_view TakeUpToHole(absl::string_view* rest, std::string* plain) {
  size_t at = 0;
  while (at < rest->size() && (*rest)[at] != '{' && (*rest)[at] != '}') ++at;
  plain->append(rest->data(), at);
  rest->remove_prefix(at);
  if (rest->empty()) return {};
  const char brace = rest->front();
  const bool is_doubled = rest->size() > 1 && (*rest)[1] == brace;
  const size_t end = is_doubled || brace == '}' ? absl::string_view::npos : rest->find('}');
  if (end == absl::string_view::npos) {
    plain->push_back(brace);
    rest->remove_prefix(is_doubled ? 2 : 1);
    return {};
  }
  const absl::string_view name = rest->substr(1, end - 1);
  rest->remove_prefix(end + 1);
  return name;
}

void AddArguments(Fillings fillings, std::vector<Wording::Argument>* arguments) {
  arguments->reserve(arguments->size() + fillings.size());
  for (const Filling& filling : fillings) {
    arguments->push_back({std::string(filling.name),
                          filling.kind == Filling::kNumber ? absl::StrCat(filling.number)
                                                           : std::string(filling.text),
                          filling.wording == nullptr ? Wording() : *filling.wording,
                          filling.kind == Filling::kTerm});
  }
}

}  // namespace

struct Wording::Data {
  absl::string_view id = {};
  absl::string_view english = {};
  absl::string_view plural = {};
  uint64_t count = 0;
  std::vector<Argument> arguments = {};
  // The last argument is a sentence that follows.
  bool has_advice = false;
  std::shared_ptr<const std::string> copy = {};  // Of the id and the English, if they need one.
};

Wording Wording::Verbatim(absl::string_view text) {
  return text.empty() ? Wording() : Copied("", "{text}", {{kVerbatimHole, text}});
}

Wording Wording::Copied(absl::string_view id, absl::string_view english, Fillings fillings) {
  auto data = std::make_shared<Data>();
  data->copy = std::make_shared<const std::string>(absl::StrCat(id, english));
  data->id = absl::string_view(*data->copy).substr(0, id.size());
  data->english = absl::string_view(*data->copy).substr(id.size());
  AddArguments(fillings, &data->arguments);
  Wording wording;
  wording.data_ = std::move(data);
  return wording;
}

absl::string_view Wording::id() const { return empty() ? "" : data_->id; }
absl::string_view Wording::english() const { return empty() ? "" : data_->english; }
absl::string_view Wording::plural() const { return empty() ? "" : data_->plural; }
uint64_t Wording::count() const { return empty() ? 0 : data_->count; }
absl::Span<const Wording::Argument> Wording::arguments() const {
  return empty() ? absl::Span<const Argument>() : data_->arguments;
}

std::string Wording::Text() const {
  return Text([](const Wording&) { return absl::string_view(); });
}

// NOLINTBEGIN(misc-no-recursion): wordings nest as the code wrote them, whatever the input.
std::string Wording::Text(Lookup lookup) const {
  std::string text;
  if (empty()) return text;
  absl::string_view rest = lookup(*this);
  if (rest.empty()) rest = plural().empty() || count() == 1 ? english() : plural();
  text.reserve(rest.size());
  while (!rest.empty()) {
    const absl::string_view hole = TakeUpToHole(&rest, &text);
    const auto argument =
        absl::c_find_if(data_->arguments, [&](const Argument& each) { return each.name == hole; });
    if (argument == data_->arguments.end()) continue;
    text += argument->text;
    if (!argument->wording.empty()) text += argument->wording.Text(lookup);
  }
  if (!data_->has_advice) return text;
  // TRANSLATORS: Two sentences. No message ends with a full stop, so this puts one between them.
  return Say("sentences", "{first}. {second}",
             {{"first", text}, {"second", data_->arguments.back().wording}})
      .Text(lookup);
}

Wording Wording::With(Fillings fillings) const {
  if (empty() || fillings.empty()) return *this;
  auto data = std::make_shared<Data>(*data_);
  data->arguments.clear();
  AddArguments(fillings, &data->arguments);
  data->arguments.insert(data->arguments.end(), data_->arguments.begin(), data_->arguments.end());
  Wording wording;
  wording.data_ = std::move(data);
  return wording;
}

Wording Wording::Then(const Wording& advice) const {
  if (empty() || advice.empty()) return empty() ? advice : *this;
  auto data = std::make_shared<Data>(*data_);
  if (!data->has_advice) data->arguments.push_back({std::string(kAdviceHole), "", {}, false});
  data->has_advice = true;
  Wording& last = data->arguments.back().wording;
  last = last.Then(advice);
  Wording wording;
  wording.data_ = std::move(data);
  return wording;
}

Wording Wording::WithTerms(absl::FunctionRef<std::string(absl::string_view)> localize) const {
  const auto may_change = [](const Argument& each) {
    return each.is_term || !each.wording.empty();
  };
  if (absl::c_none_of(arguments(), may_change)) return *this;
  auto data = std::make_shared<Data>(*data_);
  for (Argument& argument : data->arguments) {
    if (argument.is_term) argument.text = localize(argument.text);
    argument.is_term = false;
    argument.wording = argument.wording.WithTerms(localize);
  }
  Wording wording;
  wording.data_ = std::move(data);
  return wording;
}

bool Wording::operator==(const Wording& other) const {
  return data_ == other.data_ || Text() == other.Text();
}

Wording Say(const char* id, const char* english, Fillings fillings) {
  return SayCount(id, english, nullptr, 0, fillings);
}

Wording Say(const Phrase& phrase, Fillings fillings) {
  return Say(phrase.id, phrase.english, fillings);
}

Wording SayCount(const char* id, const char* one, const char* many, uint64_t count,
                 Fillings fillings) {
  auto data = std::make_shared<Wording::Data>();
  data->id = id;
  data->english = one;
  AddArguments(fillings, &data->arguments);
  if (many != nullptr) {
    data->plural = many;
    data->count = count;
    // After the others, so that a caller may write the number in its own way.
    data->arguments.push_back({"count", absl::StrCat(count), {}, false});
  }
  Wording wording;
  wording.data_ = std::move(data);
  return wording;
}

// By halves, so that a long list does not nest deeply.
Wording SayList(absl::Span<const Wording> items, LastJoint joint) {
  if (items.size() < 2) return items.empty() ? Wording() : items[0];
  const size_t cut = joint == LastJoint::kComma ? items.size() / 2 : items.size() - 1;
  const Phrase phrase = joint == LastJoint::kAnd  ? Phrase("list.and", "{first} and {second}")
                        : joint == LastJoint::kOr ? Phrase("list.or", "{first} or {second}")
                                                  : Phrase("list.comma", "{first}, {second}");
  return Say(phrase,
             {{"first", SayList(items.first(cut))}, {"second", SayList(items.subspan(cut))}});
}

Wording SayList(absl::Span<const std::string> items, LastJoint joint) {
  std::vector<Wording> wordings;
  wordings.reserve(items.size());
  for (const std::string& item : items) wordings.push_back(Wording::Verbatim(item));
  return SayList(wordings, joint);
}

// NOLINTEND(misc-no-recursion)

std::vector<absl::string_view> HolesOf(absl::string_view text) {
  std::vector<absl::string_view> holes;
  for (std::string plain; !text.empty();) {
    if (const absl::string_view hole = TakeUpToHole(&text, &plain); !hole.empty())
      holes.push_back(hole);
  }
  return holes;
}

}  // namespace lastmile
