#include "derfolio/milp/expression.hpp"

namespace derfolio::milp {

Expression Expression::of(std::size_t variable) {
  Expression expression;
  expression.terms.push_back({variable, 1});
  return expression;
}

Expression& Expression::operator+=(const Expression& other) {
  constant += other.constant;
  terms.insert(terms.end(), other.terms.begin(), other.terms.end());
  return *this;
}

Expression& Expression::operator-=(const Expression& other) { return *this += -1 * other; }

double Expression::at(std::span<const double> values) const {
  double value = constant;
  for (const auto& [variable, factor] : terms) value += factor * values[variable];
  return value;
}

Expression operator+(Expression left, const Expression& right) {
  left += right;
  return left;
}

Expression operator-(Expression left, const Expression& right) {
  left -= right;
  return left;
}

Expression operator*(double factor, Expression expression) {
  if (factor == 0) return {};
  expression.constant *= factor;
  for (Expression::Term& term : expression.terms) term.factor *= factor;
  return expression;
}

void add_to_row(Program& program, std::size_t row, const Expression& expression) {
  program.rows[row].low -= expression.constant;
  program.rows[row].high -= expression.constant;
  for (const auto& [variable, factor] : expression.terms) program.set(row, variable, factor);
}

}  // namespace derfolio::milp
