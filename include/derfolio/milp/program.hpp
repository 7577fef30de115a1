#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "derfolio/core/monitor.hpp"

/// Linear and mixed-integer programs, solved by Clp and CBC. Safe to use from many threads.
namespace derfolio::milp {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A linear or mixed-integer program that maximises.
struct Program {
  /// A decision variable: its bounds, its objective coefficient, and whether it is an integer.
  struct Variable {
    double low = 0;
    double high = infinity;
    double gain = 0;
    bool integer = false;
  };
  /// A constraint: the bounds on the weighted sum of a row's variables.
  struct Row {
    double low = -infinity;
    double high = infinity;
  };
  /// One coefficient of the constraint matrix.
  struct Entry {
    std::size_t row;
    std::size_t variable;
    double value;
  };

  std::vector<Variable> variables;
  std::vector<Row> rows;
  std::vector<Entry> entries;

  std::size_t add_variable(const Variable& variable) {
    variables.push_back(variable);
    return variables.size() - 1;
  }
  std::size_t add_row(const Row& row) {
    rows.push_back(row);
    return rows.size() - 1;
  }
  /// Entries in one place add up.
  void set(std::size_t row, std::size_t variable, double value) {
    if (value != 0) entries.push_back({row, variable, value});
  }
};

/// The values that a solver found, with their objective and a bound on the optimum.
struct Solution {
  std::vector<double> values;
  std::vector<double> duals;  ///< The gain per unit of each row. Only from `solve_relaxation`.
  double objective = 0;
  double bound = 0;  ///< No solution gains more.
  bool hit_node_limit = false;
};

/// An integer variable's priority in branching and diving. Lower ranks are decided first, and
/// groups hardly affect each other.
struct Turn {
  int rank = 0;
  std::size_t group = 0;
  /// A binary that a dive tries at 1 first. A relaxation that is loose would always put it off.
  /// Its group is its place in time.
  bool eager = false;
};

/// The settings of branch and cut: when it stops, where it starts, and how it branches.
struct Branching {
  double gap = 0;  ///< Stop when the bound is within this share of the objective.
  std::size_t node_limit = 1'000'000;
  bool cuts = true;
  std::span<const double> start = {};  ///< A solution to improve on. Only its integers count.
  std::span<const Turn> turns = {};    ///< By variable, if some should be branched on first.
  bool plain = false;                  ///< Without strong branching.
};

/// Ignores integrality. Empty if there is no optimum.
std::optional<Solution> solve_relaxation(const Program& program,
                                         const Monitor& monitor = Monitor::none());

/// By variable: its gain, less what the rows charge for it at these duals.
std::vector<double> reduced_gains(const Program& program, std::span<const double> duals);

/// The most that the objective can be once the rows are priced at these duals. It is a bound on the
/// relaxation, provided that the duals press on no infinite bound: such terms are left out.
double lagrangian(const Program& program, std::span<const double> duals);

/// Branch and cut. Empty if it finds no solution. Throws `Interrupted`.
std::optional<Solution> solve(const Program& program, const Branching& branching,
                              const Monitor& monitor = Monitor::none());

/// The best solution that has the integers of `start`. Empty if there is none.
std::optional<Solution> complete(Program program, std::span<const double> start);

/// A good solution without branching, and the relaxation's bound. `turns` is by variable.
/// Empty if it finds none, which proves nothing. Throws `Interrupted`.
std::optional<Solution> dive(const Program& program, std::span<const Turn> turns,
                             const Monitor& monitor = Monitor::none());

/// The same variables and solutions, with each row gone that bounds can stand in for.
Program without_idle_rows(Program program);

/// The program in free MPS format, negated so that it minimises, as MPS readers expect.
std::string to_mps(const Program& program, std::span<const std::string> variable_names);

}  // namespace derfolio::milp
