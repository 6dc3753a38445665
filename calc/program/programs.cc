#include "calc/program/programs.h"

#include "absl/algorithm/container.h"
#include "calc/values/why_unknown.h"
#include "engine/stored/arrays.h"

namespace lastmile::calc {
namespace {

// Excel takes 8,192 characters. An error keeps its span in sixteen bits.
constexpr size_t kLongestFormulaBytes = 0xFFFF;

// All that a reference covers while its formula is filled over the cells.
Rect Swept(const Reference& reference, Place origin, const Rect& cells) {
  const auto at = [&](uint32_t row, uint32_t column) {
    Area area = reference.area;
    for (Corner* corner : {&area.first, &area.last}) {
      if (corner->row != 0 && !corner->fixed_row)
        corner->row =
            std::clamp<int64_t>(int64_t{corner->row} + row - origin.row, 1, Area::kLastRow);
      if (corner->column != 0 && !corner->fixed_column)
        corner->column = std::clamp<int64_t>(int64_t{corner->column} + column - origin.column, 1,
                                             Area::kLastColumn);
    }
    return Rect::Of(reference.sheet == Reference::kOwnSheet ? origin.sheet : reference.sheet, area);
  };
  return at(cells.top, cells.left).Around(at(cells.bottom, cells.right));
}

Purpose PurposeIn(Place origin, const Rect& cells, FormulaCell::Style style) {
  return {.origin = origin,
          .sheet = origin.sheet,
          .in_array = style != FormulaCell::kPlain,
          .caches = !cells.is_cell(),
          .keeps_row = cells.rows() == 1,
          .keeps_column = cells.columns() == 1};
}

}  // namespace

bool RefersToItself(const Program& program, Place cell) {
  return absl::c_any_of(program.references, [&](const Reference& reference) {
    return !reference.is_only_located &&
           Swept(reference, program.origin, Rect::Of(cell)).Holds(Rect::Of(cell));
  });
}

Programs::Programs(const Language& language, const Book& book)
    : book_(book),
      resolver_(book),
      of_cells_(language, request_, {}, language.FindForm("stored").value_or(0)),
      of_names_(language, request_, {}, language.FindForm("stored-name").value_or(0)),
      cells_of_fill_(book.fills.size()),
      fills_(book.fills.size()),
      names_(book.names.size()) {
  for (const FormulaCell& cell : book.formulas) {
    Rect& cells = cells_of_fill_[cell.fill];
    if (cells.top == 0) cells = Rect::Of(book.fills[cell.fill].origin);
    cells = cells.Around(Rect::Of(cell.place()));
  }
}

Program Programs::Make(const std::string& text, const Purpose& purpose) const {
  if (text.size() > kLongestFormulaBytes) return ProgramOf(Value::Unknown(why::kInvalid), purpose);
  return Lower(Formula(purpose.is_name ? of_names_ : of_cells_, text), book_, resolver_, purpose);
}

Program Programs::MakeFor(const FormulaCell& cell, bool notes) const {
  const Fill& fill = book_.fills[cell.fill];
  Purpose purpose = PurposeIn(fill.origin, cells_of_fill_[cell.fill], cell.style);
  purpose.caches &= !notes;
  purpose.notes = notes;
  return fill.obstacle.empty() ? Make(fill.formula, purpose)
                               : ProgramOf(Value::Unknown(fill.obstacle), purpose);
}

const Program& Programs::Of(const FormulaCell& cell) {
  std::unique_ptr<Program>& program = fills_[cell.fill][cell.style == FormulaCell::kPlain ? 0 : 1];
  if (program == nullptr) program = std::make_unique<Program>(MakeFor(cell, false));
  return *program;
}

Program Programs::WithNotes(const FormulaCell& cell) const { return MakeFor(cell, true); }

Draft Programs::DraftOf(const Fill& fill, const Rect& cells, FormulaCell::Style style) const {
  Purpose purpose = PurposeIn(fill.origin, cells.Around(Rect::Of(fill.origin)), style);
  purpose.notes = purpose.keeps_references = true;
  const bool can_run = fill.obstacle.empty() && fill.formula.size() <= kLongestFormulaBytes;
  Formula formula(of_cells_, can_run ? fill.formula : "");
  Program program = Lower(formula, book_, resolver_, purpose);
  return {std::move(formula), std::move(program)};
}

// A name's formula is always an array's, and its references move from A1.
const Program& Programs::OfName(uint32_t name) {
  if (names_[name] == nullptr) {
    const Book::Name& defined = book_.names[name];
    names_[name] = std::make_unique<Program>(Make(defined.formula, {.origin = {0, 1, 1},
                                                                    .sheet = defined.sheet,
                                                                    .is_name = true,
                                                                    .in_array = true,
                                                                    .caches = true}));
  }
  return *names_[name];
}

const Program* Programs::OfReference(const std::string& text, Place from) {
  constexpr size_t kMostKept = 1 << 16;
  if (references_.size() > kMostKept) references_.clear();
  std::unique_ptr<Program>& kept = references_[{from.sheet, book_.TableAt(from), text}];
  if (kept == nullptr) {
    kept = std::make_unique<Program>(
        Make(text, {.origin = from, .sheet = from.sheet, .keeps_row = true, .keeps_column = true}));
  }
  const Program* program = kept.get();
  if (program->steps.size() == 2 && program->steps[0].op == Step::kName)
    program = &OfName(program->steps[0].operand);
  const bool is_reference = program->steps.size() == 2 && program->steps[0].op == Step::kReference;
  return is_reference && !text.starts_with('=') ? program : nullptr;
}

std::vector<Read> Programs::AllThatIsRead() {
  std::vector<Read> reads;
  const auto add = [&](std::optional<uint32_t> fill, const Program& program, const Rect& cells) {
    for (const Reference& reference : program.references) {
      Rect swept = Swept(reference, program.origin, cells);
      for (size_t i = 0; i < reference.sheets; ++i, ++swept.sheet) reads.push_back({fill, swept});
    }
  };
  for (uint32_t fill = 0; fill < fills_.size(); ++fill) {
    for (const std::unique_ptr<Program>& program : fills_[fill]) {
      if (program == nullptr) continue;
      add(fill, *program, cells_of_fill_[fill]);
      for (const Step& step : program->steps) {
        if (step.op == Step::kName) add(fill, OfName(step.operand), cells_of_fill_[fill]);
      }
    }
  }
  for (uint32_t name = 0; name < names_.size(); ++name)
    add(std::nullopt, OfName(name), Rect::Of({0, 1, 1}));
  return reads;
}

Reach Programs::ReachOf(const FormulaCell& cell) {
  const auto [known, is_new] = reaches_.try_emplace(cell.fill);
  const std::string& text = book_.fills[cell.fill].formula;
  if (!is_new || text.size() > kLongestFormulaBytes) return known->second;
  const Formula formula(of_cells_, text);
  const ArrayUse use = formula.has_tree() ? ArraysIn(formula) : ArrayUse();
  if (use.spills) {
    known->second = {use.shape.rows, use.shape.columns};
  } else if (use.may_spill) {
    // Nobody means it to spill the way that it is filled.
    const Rect& cells = cells_of_fill_[cell.fill];
    known->second = {cells.rows() > 1 ? 1U : 0U, cells.columns() > 1 ? 1U : 0U};
  }
  return known->second;
}

}  // namespace lastmile::calc
