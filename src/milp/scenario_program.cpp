#include "milp/scenario_program.hpp"

#include <algorithm>
#include <iterator>
#include <optional>

namespace derfolio::milp {
namespace {

/// A scenario, or none for the first stage.
using Owner = std::optional<std::size_t>;

std::span<ScenarioProgram> concerned(std::span<ScenarioProgram> scenarios, Owner owner) {
  return owner ? scenarios.subspan(*owner, 1) : scenarios;
}

/// Returns the place that each variable has in the scenarios that it concerns.
std::vector<std::size_t> hand_out_variables(const Program& program, const Stages& stages,
                                            const std::vector<bool>& is_wanted,
                                            std::span<ScenarioProgram> scenarios) {
  std::vector<std::size_t> place(program.variables.size());
  for (const bool own : {false, true}) {
    for (std::size_t j = 0; j < place.size(); ++j) {
      if (stages.scenario_of[j].has_value() != own || !is_wanted[j]) continue;
      for (ScenarioProgram& scenario : concerned(scenarios, stages.scenario_of[j])) {
        place[j] = scenario.program.add_variable(program.variables[j]);
        scenario.variables.push_back(j);
        if (own) continue;
        scenario.program.variables.back().gain /= static_cast<double>(stages.scenarios);
        ++scenario.copies;
      }
    }
  }
  return place;
}

}  // namespace

Program ScenarioProgram::holding(std::span<const double> values) const {
  Program held = program;
  for (std::size_t j = 0; j < copies; ++j) {
    held.variables[j] = {.low = values[variables[j]], .high = values[variables[j]]};
  }
  // They hold already, but for the solver's tolerance.
  std::ranges::fill(std::span(held.rows).subspan(rows.size()), Program::Row());
  return held;
}

std::vector<ScenarioProgram> split(const Program& program, const Stages& stages) {
  std::vector<bool> is_risk(program.rows.size());
  for (const std::size_t row : stages.risk_rows) is_risk[row] = true;
  std::vector<Owner> scenario_of_row(program.rows.size());
  std::vector<bool> is_constrained(program.variables.size());
  for (const auto& [row, variable, value] : program.entries) {
    if (stages.scenario_of[variable]) scenario_of_row[row] = stages.scenario_of[variable];
    if (!is_risk[row]) is_constrained[variable] = true;
  }

  std::vector<ScenarioProgram> scenarios(stages.scenarios);
  const auto place = hand_out_variables(program, stages, is_constrained, scenarios);
  std::vector<std::size_t> row_place(program.rows.size());
  std::vector<Program::Row> common_rows;
  for (std::size_t i = 0; i < row_place.size(); ++i) {
    if (is_risk[i]) continue;
    const Owner owner = scenario_of_row[i];
    row_place[i] = owner ? scenarios[*owner].program.add_row(program.rows[i]) : common_rows.size();
    owner ? scenarios[*owner].rows.push_back(i) : common_rows.push_back(program.rows[i]);
  }
  for (ScenarioProgram& scenario : scenarios)
    std::ranges::copy(common_rows, std::back_inserter(scenario.program.rows));
  for (const auto& [row, variable, value] : program.entries) {
    if (is_risk[row]) continue;
    for (ScenarioProgram& scenario : concerned(scenarios, scenario_of_row[row])) {
      const std::size_t first = scenario_of_row[row] ? 0 : scenario.rows.size();
      scenario.program.set(first + row_place[row], place[variable], value);
    }
  }
  return scenarios;
}

// A copy gains what its scenario's rows charge for it, and an even share of what is left.
double price_scenarios(const Program& program, const Stages& stages, std::span<const double> duals,
                       std::span<ScenarioProgram> scenarios) {
  std::vector<double> risk_duals(duals.size());
  for (const std::size_t row : stages.risk_rows) risk_duals[row] = duals[row];
  std::vector<double> gains = reduced_gains(program, risk_duals);
  Program rest = program;
  for (ScenarioProgram& scenario : scenarios) {
    for (std::size_t j = 0; j < scenario.variables.size(); ++j) {
      scenario.program.variables[j].gain = j < scenario.copies ? 0 : gains[scenario.variables[j]];
      rest.variables[scenario.variables[j]] = {.high = 0};
    }
    for (const auto& [row, j, value] : scenario.program.entries) {
      if (j >= scenario.copies || row >= scenario.rows.size()) continue;
      scenario.program.variables[j].gain += duals[scenario.rows[row]] * value;
      gains[scenario.variables[j]] -= duals[scenario.rows[row]] * value;
    }
  }
  for (ScenarioProgram& scenario : scenarios) {
    for (std::size_t j = 0; j < scenario.copies; ++j)
      scenario.program.variables[j].gain +=
          gains[scenario.variables[j]] / static_cast<double>(scenarios.size());
  }
  return lagrangian(rest, risk_duals);
}

}  // namespace derfolio::milp
