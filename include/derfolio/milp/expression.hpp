#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "derfolio/milp/program.hpp"

namespace derfolio::milp {

/// A linear expression: a constant plus multiples of a program's variables.
struct Expression {
  /// One variable with its coefficient.
  struct Term {
    std::size_t variable;
    double factor;
  };

  Expression(double value = 0) : constant(value) {}
  static Expression of(std::size_t variable);

  Expression& operator+=(const Expression& other);
  Expression& operator-=(const Expression& other);
  [[nodiscard]] double at(std::span<const double> values) const;

  double constant;
  std::vector<Term> terms;
};

Expression operator+(Expression left, const Expression& right);
Expression operator-(Expression left, const Expression& right);
Expression operator*(double factor, Expression expression);

void add_to_row(Program& program, std::size_t row, const Expression& expression);

}  // namespace derfolio::milp
