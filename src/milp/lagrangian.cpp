#include <cmath>

#include "derfolio/milp/program.hpp"

namespace derfolio::milp {

std::vector<double> reduced_gains(const Program& program, std::span<const double> duals) {
  std::vector<double> gains;
  gains.reserve(program.variables.size());
  for (const Program::Variable& variable : program.variables) gains.push_back(variable.gain);
  for (const auto& [row, variable, factor] : program.entries)
    gains[variable] -= duals[row] * factor;
  return gains;
}

double lagrangian(const Program& program, std::span<const double> duals) {
  double value = 0;
  const auto add_better_end = [&](double gain, const auto& range) {
    const double end = gain > 0 ? range.high : range.low;
    if (std::isfinite(end)) value += gain * end;
  };
  const std::vector<double> gains = reduced_gains(program, duals);
  for (std::size_t j = 0; j < gains.size(); ++j) add_better_end(gains[j], program.variables[j]);
  for (std::size_t i = 0; i < duals.size(); ++i) add_better_end(duals[i], program.rows[i]);
  return value;
}

}  // namespace derfolio::milp
