// Lines through points, and matrices.
#include <Eigen/LU>

#include "calc/functions/families/families.h"
#include "calc/functions/samples.h"
#include "calc/values/why_unknown.h"

namespace lastmile::calc {
namespace {

using Matrix = Eigen::MatrixXd;

// The sums of squares and of products around the means. Y is the first of the two arguments.
struct Moments {
  double n, mean_x, mean_y, xx, yy, xy;

  double slope() const { return xy / xx; }
  double At(double x) const { return mean_y + slope() * (x - mean_x); }
};

// `of` gives no number only by dividing by zero.
Value OverMoments(Call& call, size_t first, absl::FunctionRef<double(const Moments&)> of) {
  return OverPairs(call, first, [&](const Numbers& ys, const Numbers& xs) -> Value {
    Moments m = {static_cast<double>(xs.size()),
                 MeanOf(xs),
                 MeanOf(ys),
                 SumOfPowers(xs, 2),
                 SumOfPowers(ys, 2),
                 0};
    for (size_t i = 0; i < xs.size(); ++i) m.xy += (xs[i] - m.mean_x) * (ys[i] - m.mean_y);
    const double result = of(m);
    return std::isfinite(result) && m.n > 0 ? Value(result) : Error::kDiv0;
  });
}

// Gives an error, or a blank.
Value ReadMatrix(Call& call, const Range& range, Matrix* matrix) {
  if (!call.Affords(static_cast<double>(range.size()))) return Error::kValue;
  matrix->resize(range.rows(), range.columns());
  for (uint32_t row = 0; row < range.rows(); ++row) {
    for (uint32_t column = 0; column < range.columns(); ++column) {
      const Value& value = range.At(row, column);
      if (!value.is_number()) return value.is_error() ? value : Error::kValue;
      (*matrix)(row, column) = value.number();
    }
  }
  return {};
}

Value FromMatrix(Call& call, const Matrix& matrix) {
  return call.Make(static_cast<double>(matrix.rows()), static_cast<double>(matrix.cols()),
                   [&](uint32_t row, uint32_t column) { return matrix(row, column); });
}

Value Multiply(Call& call, const Range& first, const Range& second) {
  Matrix a;
  Matrix b;
  if (first.columns() != second.rows()) return Error::kValue;
  if (Value error = ReadMatrix(call, first, &a); error.is_error()) return error;
  if (Value error = ReadMatrix(call, second, &b); error.is_error()) return error;
  if (!call.Spend(static_cast<double>(first.size()) * second.columns())) return {};
  // Term by term, as Excel adds them.
  Value product = call.Make(first.rows(), second.columns(), [&](uint32_t row, uint32_t column) {
    double sum = 0;
    for (Eigen::Index i = 0; i < a.cols(); ++i) sum += a(row, i) * b(i, column);
    return sum;
  });
  return product.is_array() && product.array().Holds(Value::kError) ? Error::kNum : product;
}

Value OfSquare(Call& call, const Range& range, bool inverts) {
  Matrix matrix;
  if (range.rows() != range.columns()) return Error::kValue;
  if (Value error = ReadMatrix(call, range, &matrix); error.is_error()) return error;
  if (!call.Spend(static_cast<double>(range.size()) * range.rows())) return {};
  const Eigen::PartialPivLU<Matrix> factors(matrix);
  if (!inverts) return factors.determinant();
  if (factors.matrixLU().diagonal().cwiseAbs().minCoeff() == 0) return Error::kNum;
  if (!(factors.rcond() > 1e-14)) return Value::Unknown(why::kSingular);
  return FromMatrix(call, factors.inverse());
}

// Least squares, by modified Gram-Schmidt on the centred columns.
class Fit {
 public:
  // The first two arguments are the known y and x.
  Fit(Call& call, bool has_constant, bool is_exponential) : has_constant_(has_constant) {
    const Range ys = call.RangeAt(0);
    error = ReadMatrix(call, ys, &y_);
    if (!error.is_error() && call.Has(1)) error = ReadMatrix(call, call.RangeAt(1), &x_);
    if (error.is_error()) return;
    if (!call.Has(1)) {
      x_ = y_;
      for (Eigen::Index i = 0; i < y_.size(); ++i)
        x_(i / y_.cols(), i % y_.cols()) = static_cast<double>(i + 1);
    }
    known_x = x_;
    has_one_x = x_.rows() == y_.rows() && x_.cols() == y_.cols();
    is_across = !has_one_x && y_.rows() == 1;
    if (has_one_x || is_across) y_.resize(y_.size(), 1);
    if (has_one_x) x_.resize(x_.size(), 1);
    if (is_across) x_.transposeInPlace();
    if (y_.cols() != 1 || x_.rows() != y_.rows()) error = Error::kRef;
    if (is_exponential && y_.minCoeff() <= 0) error = Error::kNum;
    if (is_exponential) y_ = y_.array().log();
    if (!error.is_error() && call.Spend(4.0 * static_cast<double>(x_.size() * x_.cols()))) Solve();
    if (call.is_stopped()) error = Error::kValue;
  }

  // The five rows that LINEST gives. The last x comes first.
  Value Statistic(uint32_t row, Eigen::Index column) const {
    const Eigen::Index k = x_.cols();
    const double freedom = static_cast<double>(x_.rows() - k) - (has_constant_ ? 1 : 0);
    const double variance = freedom > 0 ? residual_ / freedom : 0;
    if (row == 0) return column < k ? slopes(k - 1 - column) : constant;
    if (row == 1 && column < k)
      return std::sqrt(variance * inverse_.row(k - 1 - column).squaredNorm());
    if (row == 1 && has_constant_)
      return std::sqrt(variance *
                       (1.0 / static_cast<double>(x_.rows()) + (means_ * inverse_).squaredNorm()));
    if (row == 1 || column > 1) return Error::kNA;
    const double explained = total_ - residual_;
    if (row == 2) return column == 0 ? (total_ == 0 ? 1 : explained / total_) : std::sqrt(variance);
    if (row == 3) return column == 0 ? explained / static_cast<double>(k) / variance : freedom;
    return column == 0 ? explained : residual_;
  }

  Value error;  // Or an unknown.
  Matrix known_x;
  bool has_one_x = false;
  bool is_across = false;  // Each x is a row.
  Eigen::VectorXd slopes;
  double constant = 0;

 private:
  void Solve() {
    const Eigen::Index k = x_.cols();
    means_ = x_.colwise().mean() * (has_constant_ ? 1.0 : 0.0);
    const double mean_y = has_constant_ ? y_.mean() : 0;
    Matrix q = x_.rowwise() - means_;
    Eigen::VectorXd rest = y_.col(0).array() - mean_y;
    total_ = rest.squaredNorm();
    Eigen::VectorXd projections(k);
    inverse_ = Matrix::Identity(k, k);
    for (Eigen::Index j = 0; j < k; ++j) {
      const double length = q.col(j).norm();
      if (!(length > 1e-10 * x_.col(j).norm())) {
        error = Value::Unknown(why::kCollinear);
        return;
      }
      q.col(j) /= length;
      inverse_.col(j) /= length;
      for (Eigen::Index later = j + 1; later < k; ++later) {
        const double part = q.col(j).dot(q.col(later));
        q.col(later) -= part * q.col(j);
        inverse_.col(later) -= part * inverse_.col(j);
      }
      projections(j) = q.col(j).dot(rest);
      rest -= projections(j) * q.col(j);
    }
    slopes = inverse_ * projections;
    constant = mean_y - means_.dot(slopes);
    residual_ = rest.squaredNorm();
  }

  const bool has_constant_;
  Matrix x_;
  Matrix y_;
  Eigen::RowVectorXd means_;
  Matrix inverse_;  // Of the triangular factor.
  double total_ = 0;
  double residual_ = 0;
};

// A flag that is TRUE unless it is given.
bool IsOn(const Call& call, size_t argument) { return call.NumberOr(argument, 1) != 0; }

Value Estimate(Call& call, bool is_exponential) {
  const Fit fit(call, IsOn(call, 2), is_exponential);
  if (!fit.error.is_blank()) return fit.error;
  return call.Make(
      call[3].number() != 0 ? 5 : 1, static_cast<double>(fit.slopes.size() + 1),
      [&](uint32_t row, uint32_t column) {
        const Value value = fit.Statistic(row, column);
        return row == 0 && is_exponential && value.is_number() ? std::exp(value.number()) : value;
      });
}

Value Predict(Call& call, bool is_exponential) {
  const Fit fit(call, IsOn(call, 3), is_exponential);
  if (!fit.error.is_blank()) return fit.error;
  Matrix x = fit.known_x;
  if (Value error = call.Has(2) ? ReadMatrix(call, call.RangeAt(2), &x) : Value(); error.is_error())
    return error;
  if (!fit.has_one_x && (fit.is_across ? x.rows() : x.cols()) != fit.slopes.size())
    return Error::kRef;
  Matrix y = fit.has_one_x   ? Matrix(x * fit.slopes(0))
             : fit.is_across ? Matrix(fit.slopes.transpose() * x)
                             : Matrix(x * fit.slopes);
  y.array() += fit.constant;
  if (is_exponential) y = y.array().exp();
  return FromMatrix(call, y);
}

}  // namespace

Functions Regression() {
  return {
      {"CORREL PEARSON", "w",
       [](Call& call) {
         return OverMoments(call, 0,
                            [](const Moments& m) { return m.xy / std::sqrt(m.xx * m.yy); });
       }},
      {"RSQ", "w",
       [](Call& call) {
         return OverMoments(call, 0, [](const Moments& m) { return m.xy * m.xy / (m.xx * m.yy); });
       }},
      {"COVAR COVARIANCE.P", "w",
       [](Call& call) {
         return OverMoments(call, 0, [](const Moments& m) { return m.xy / m.n; });
       }},
      {"COVARIANCE.S", "w",
       [](Call& call) {
         return OverMoments(call, 0, [](const Moments& m) { return m.xy / (m.n - 1); });
       }},
      {"SLOPE", "w",
       [](Call& call) { return OverMoments(call, 0, [](const Moments& m) { return m.slope(); }); }},
      {"INTERCEPT", "w",
       [](Call& call) { return OverMoments(call, 0, [](const Moments& m) { return m.At(0); }); }},
      {"FORECAST FORECAST.LINEAR", "nw",
       [](Call& call, double x) {
         return OverMoments(call, 1, [&](const Moments& m) { return m.At(x); });
       }},
      {"STEYX", "w",
       [](Call& call) {
         return OverMoments(call, 0, [](const Moments& m) {
           return m.n < 3 ? kNoNumber
                          : std::sqrt(std::max(m.yy - m.slope() * m.xy, 0.0) / (m.n - 2));
         });
       }},
      {"LINEST", "wwo", [](Call& call) { return Estimate(call, false); }},
      {"LOGEST", "wwo", [](Call& call) { return Estimate(call, true); }},
      {"TREND", "wwwo", [](Call& call) { return Predict(call, false); }},
      {"GROWTH", "wwwo", [](Call& call) { return Predict(call, true); }},
      {"MMULT", "w",
       [](Call& call, const Range& a, const Range& b) { return Multiply(call, a, b); }},
      {"MDETERM", "w", [](Call& call, const Range& range) { return OfSquare(call, range, false); }},
      {"MINVERSE", "w", [](Call& call, const Range& range) { return OfSquare(call, range, true); }},
      {"MUNIT", "n",
       [](Call& call, double size) -> Value {
         if (size < 1) return Error::kValue;
         return call.Make(std::trunc(size), std::trunc(size),
                          [](uint32_t row, uint32_t column) { return row == column ? 1 : 0; });
       }},
  };
}

}  // namespace lastmile::calc
