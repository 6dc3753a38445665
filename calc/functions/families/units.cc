// CONVERT. The sizes are the units' legal definitions, or else the values that Excel has.
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "calc/functions/families/families.h"

namespace lastmile::calc {
namespace {

enum class Quantity : uint8_t {
  kMass,
  kLength,
  kTime,
  kPressure,
  kForce,
  kEnergy,
  kPower,
  kMagnetism,
  kTemperature,
  kVolume,
  kArea,
  kData,
  kSpeed,
};

struct Unit {
  const char* names;
  Quantity quantity;
  double size;
  int prefix_power = 0;  // To which a prefix such as "k" is raised. 0 if it takes none.
  double zero = 0;       // Of a temperature, in its own degrees above absolute zero.
};

constexpr double kInch = 0.0254;
constexpr double kPound = 453.59237;
constexpr double kPoundForce = 4.4482216152605;
constexpr double kGallon = 231 * kInch * kInch * kInch;
constexpr double kUkGallon = 0.00454609;
constexpr double kHorsepower = 550 * 12 * kInch * kPoundForce;

using enum Quantity;
// Each length also has its square and its cube, as "m2" or "m^3".
constexpr Unit kUnits[] = {
    {"g", kMass, 1, 1},
    {"sg", kMass, 1000 * kPoundForce / (12 * kInch)},
    {"lbm", kMass, kPound},
    {"u", kMass, 1.660538782e-24, 1},
    {"ozm", kMass, kPound / 16},
    {"grain", kMass, kPound / 7000},
    {"cwt shweight", kMass, 100 * kPound},
    {"uk_cwt lcwt hweight", kMass, 112 * kPound},
    {"stone", kMass, 14 * kPound},
    {"ton", kMass, 2000 * kPound},
    {"uk_ton LTON brton", kMass, 2240 * kPound},
    {"m", kLength, 1, 1},
    {"mi", kLength, 63'360 * kInch},
    {"Nmi", kLength, 1852},
    {"in", kLength, kInch},
    {"ft", kLength, 12 * kInch},
    {"yd", kLength, 36 * kInch},
    {"ang", kLength, 1e-10, 1},
    {"ell", kLength, 45 * kInch},
    {"ly", kLength, 9'460'730'472'580'800, 1},
    {"parsec pc", kLength, 3.08567758128155e16, 1},
    {"Picapt Pica", kLength, kInch / 72},
    {"pica", kLength, kInch / 6},
    {"survey_mi", kLength, 5280 * 1200.0 / 3937},
    {"yr", kTime, 365.25 * 86'400},
    {"day d", kTime, 86'400},
    {"hr", kTime, 3600},
    {"mn min", kTime, 60},
    {"sec s", kTime, 1, 1},
    {"Pa p", kPressure, 1, 1},
    {"atm at", kPressure, 101'325, 1},
    {"mmHg", kPressure, 133.322, 1},
    {"psi", kPressure, kPoundForce / kInch / kInch},
    {"Torr", kPressure, 101'325.0 / 760},
    {"N", kForce, 1, 1},
    {"dyn dy", kForce, 1e-5, 1},
    {"lbf", kForce, kPoundForce},
    {"pond", kForce, 0.00980665, 1},
    {"J", kEnergy, 1, 1},
    {"e", kEnergy, 1e-7, 1},
    {"c", kEnergy, 4.184, 1},
    {"cal", kEnergy, 4.1868, 1},
    {"eV ev", kEnergy, 1.602176487e-19, 1},
    {"HPh hh", kEnergy, 3600 * kHorsepower},
    {"Wh wh", kEnergy, 3600, 1},
    {"flb", kEnergy, 12 * kInch* kPoundForce},
    {"BTU btu", kEnergy, 1055.05585262},
    {"HP h", kPower, kHorsepower},
    {"PS", kPower, 735.49875},
    {"W w", kPower, 1, 1},
    {"T", kMagnetism, 1, 1},
    {"ga", kMagnetism, 1e-4, 1},
    {"K kel", kTemperature, 1, 1},
    {"C cel", kTemperature, 1, 0, 273.15},
    {"F fah", kTemperature, 5.0 / 9, 0, 459.67},
    {"Rank", kTemperature, 5.0 / 9},
    {"Reau", kTemperature, 1.25, 0, 218.52},
    {"tsp", kVolume, kGallon / 768},
    {"tspm", kVolume, 5e-6},
    {"tbs", kVolume, kGallon / 256},
    {"oz", kVolume, kGallon / 128},
    {"cup", kVolume, kGallon / 16},
    {"pt us_pt", kVolume, kGallon / 8},
    {"uk_pt", kVolume, kUkGallon / 8, 1},
    {"qt", kVolume, kGallon / 4},
    {"uk_qt", kVolume, kUkGallon / 4},
    {"gal", kVolume, kGallon},
    {"uk_gal", kVolume, kUkGallon},
    {"l L lt", kVolume, 0.001, 1},
    {"barrel", kVolume, 42 * kGallon},
    {"bushel", kVolume, 0.03523907016688},
    {"GRT regton", kVolume, 2.8316846592},
    {"MTON", kVolume, 1.13267386368},
    {"uk_acre", kArea, 4046.8564224},
    {"us_acre", kArea, 43'560 * 1200.0 / 3937 * 1200 / 3937},
    {"ar", kArea, 100, 1},
    {"ha", kArea, 10'000},
    {"Morgen", kArea, 2500},
    {"bit", kData, 1, 1},
    {"byte", kData, 8, 1},
    {"admkn", kSpeed, 6080 * 12 * kInch / 3600},
    {"kn", kSpeed, 1852.0 / 3600},
    {"m/h m/hr", kSpeed, 1.0 / 3600, 1},
    {"m/s m/sec", kSpeed, 1, 1},
    {"mph", kSpeed, 0.44704, 1},
};

constexpr std::pair<const char*, double> kUnitPrefixes[] = {
    {"Y", 1e24},    {"Z", 1e21},    {"E", 1e18},    {"P", 1e15},    {"T", 1e12},    {"G", 1e9},
    {"M", 1e6},     {"k", 1e3},     {"h", 100},     {"da", 10},     {"e", 10},      {"d", 0.1},
    {"c", 0.01},    {"m", 1e-3},    {"u", 1e-6},    {"n", 1e-9},    {"p", 1e-12},   {"f", 1e-15},
    {"a", 1e-18},   {"z", 1e-21},   {"y", 1e-24},   {"Yi", 0x1p80}, {"Zi", 0x1p70}, {"Ei", 0x1p60},
    {"Pi", 0x1p50}, {"Ti", 0x1p40}, {"Gi", 0x1p30}, {"Mi", 0x1p20}, {"ki", 0x1p10}};

std::optional<Unit> PlainUnit(absl::string_view name) {
  const int power = absl::ConsumeSuffix(&name, "2") ? 2 : absl::ConsumeSuffix(&name, "3") ? 3 : 1;
  if (power > 1) absl::ConsumeSuffix(&name, "^");
  for (const Unit& unit : kUnits) {
    for (const absl::string_view own : absl::StrSplit(unit.names, ' ')) {
      if (own != name || (power > 1 && unit.quantity != kLength)) continue;
      if (power == 1) return unit;
      return Unit{"", power == 2 ? kArea : kVolume, std::pow(unit.size, power),
                  name == "ly" ? 0 : unit.prefix_power * power};
    }
  }
  return std::nullopt;
}

std::optional<Unit> UnitNamed(absl::string_view name) {
  if (const std::optional<Unit> unit = PlainUnit(name)) return unit;
  for (const auto& [prefix, factor] : kUnitPrefixes) {
    absl::string_view rest = name;
    std::optional<Unit> unit = absl::ConsumePrefix(&rest, prefix) ? PlainUnit(rest) : std::nullopt;
    if (!unit || unit->prefix_power == 0 || (prefix[1] == 'i' && unit->quantity != kData)) continue;
    unit->size *= std::pow(factor, unit->prefix_power);
    return unit;
  }
  return std::nullopt;
}

}  // namespace

Functions Units() {
  return {{"CONVERT", "Ns", [](Call& call, double number, Text from_name, Text to_name) -> Value {
             const std::optional<Unit> from = UnitNamed(from_name);
             const std::optional<Unit> to = UnitNamed(to_name);
             if (!call.Spend(2000) || !from || !to || from->quantity != to->quantity)
               return Error::kNA;
             return SumOrZero((number + from->zero) * from->size / to->size, -to->zero);
           }}};
}

}  // namespace lastmile::calc
