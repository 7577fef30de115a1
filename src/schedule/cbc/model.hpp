#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "schedule/cbc/formulation.hpp"

namespace derfolio::cbc {

using milp::Expression;

/// A step of a scenario.
struct Cell {
  std::size_t t = 0;
  std::size_t s = 0;
};

/// A window's `Formulation`, with the variables and rows that the `parts` add to it.
/// The window must outlive it.
class Model {
 public:
  /// Names a variable, and tells where it belongs.
  struct Label {
    const char* kind;
    std::size_t owner;
    Cell cell;
  };

  /// With a `sketch`, it offers reserve only when that schedule does.
  explicit Model(const Window& window, const Schedule* sketch = nullptr);
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;
  ~Model() = default;

  [[nodiscard]] const milp::Program& program() const { return formulation_.program(); }
  [[nodiscard]] const std::vector<milp::Turn>& turns() const { return turns_; }
  [[nodiscard]] std::vector<std::string> variable_names() const;
  /// The settled schedule of a solution.
  [[nodiscard]] Schedule schedule(std::span<const double> values);

  // The rest is for the parts.
  [[nodiscard]] const Window& window() const { return network_.window(); }
  [[nodiscard]] const Schedule* sketch() const { return sketch_; }
  [[nodiscard]] double step_hours() const { return window().prices.step_hours; }
  /// By scenario, then by step.
  [[nodiscard]] const std::vector<Cell>& cells() const { return cells_; }
  /// The sum of the network's arcs in that role, in MW.
  [[nodiscard]] Expression flow(Network::Role role, std::size_t owner, Cell cell) const;
  /// At the end of the step.
  [[nodiscard]] Expression level_mwh(std::size_t store, Cell cell) const;
  /// Discharge less charge.
  [[nodiscard]] Expression store_mw(std::size_t store, Cell cell) const;

  Expression variable(const Label& label, double low = 0, double high = milp::infinity);
  Expression binary(const Label& label, Rank rank);
  void within(double low, const Expression& expression, double high);
  void at_most(const Expression& less, const Expression& more);
  void equate(const Expression& left, const Expression& right);
  /// Lets only one of two flows be above zero. Each comes with its limit.
  void either(const Label& label, const std::pair<Expression, double>& one,
              const std::pair<Expression, double>& other);

  /// Adds power to the portfolio's energy balance.
  void feed_in(Cell cell, const Expression& mw);
  void earn(std::size_t scenario, const Expression& eur) { formulation_.earn(scenario, eur); }

  /// Where `report` may send values.
  [[nodiscard]] Schedule& result() { return result_; }
  void report(const Expression& expression, Matrix& table, Cell cell);

 private:
  const Schedule* sketch_;
  Network network_;
  Formulation formulation_;
  std::vector<Cell> cells_;
  std::multimap<std::tuple<Network::Role, std::size_t, std::size_t>, std::size_t> arcs_;
  std::vector<milp::Turn> turns_;
  std::vector<Label> labels_;  ///< Of the variables beyond the formulation's.
  Schedule result_;
  std::vector<std::pair<Expression, double*>> reports_;
};

}  // namespace derfolio::cbc
