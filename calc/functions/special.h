// The special functions behind the distributions. Each gives no number outside its domain.
// Boost.Math computes them, and is slow to compile, so only special.cc includes it.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "absl/functional/function_ref.h"

namespace lastmile::calc {

// The regularized incomplete functions, from below or from above, with their slopes and inverses.
enum class Tail : bool { kLower, kUpper };
double GammaShare(double a, double x, Tail tail = Tail::kLower);
double GammaSlope(double a, double x);
double GammaQuantile(double a, double share, Tail tail = Tail::kLower);
double BetaShare(double a, double b, double x, Tail tail = Tail::kLower);
double BetaSlope(double a, double b, double x);
// Gives x, and 1 - x with all its digits.
std::pair<double, double> BetaQuantile(double a, double b, double share, Tail tail = Tail::kLower);
double NormalQuantile(double share);
double LogGamma(double x);

double BesselI(int order, double x);
double BesselJ(int order, double x);

// A zero of `f` above `floor`, by Newton's method.
std::optional<double> FindRootFrom(absl::FunctionRef<double(double)> f, double guess, double floor);
// Where that fails, it looks for the nearest change of sign.
std::optional<double> FindRoot(absl::FunctionRef<double(double)> f, double guess, double floor);

}  // namespace lastmile::calc
