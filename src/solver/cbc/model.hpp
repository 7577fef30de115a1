#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "solver/cbc/formulation.hpp"

namespace derfolio::cbc {

using milp::Expression;

/// A step of a scenario.
struct Cell {
  std::size_t t = 0;
  std::size_t s = 0;
};

/// What a demand is for.
enum class Need { power, heat };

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

  /// A variable of an elastic problem: the MW that an asset goes without.
  struct Lack {
    Need need;
    std::string name;
    Cell cell;
    std::size_t variable;
  };

  /// With a `sketch`, it offers reserve only when that schedule does. On the generators' envelope,
  /// it leaves out the binaries of their levels and of the stores' directions, in whose rows sizes
  /// are coefficients.
  explicit Model(const Problem& problem, const Schedule* sketch = nullptr,
                 WindowLp::Generators generators = WindowLp::Generators::levels);
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;
  ~Model() = default;

  [[nodiscard]] const milp::Program& program() const { return formulation_.program(); }
  [[nodiscard]] const std::vector<milp::Turn>& turns() const { return turns_; }
  /// Not for a problem that chooses offers of reserve, which are not told from the second stage.
  [[nodiscard]] const milp::Stages& stages() const { return stages_; }
  [[nodiscard]] std::vector<std::string> variable_names() const;
  [[nodiscard]] const std::vector<Lack>& lacks() const { return lacks_; }
  /// The settled schedule of a solution.
  [[nodiscard]] Schedule schedule(std::span<const double> values);

  // The rest is for the parts.
  [[nodiscard]] const Problem& problem() const { return lp_.problem(); }
  [[nodiscard]] const Schedule* sketch() const { return sketch_; }
  [[nodiscard]] double step_hours() const { return problem().prices.step_hours; }
  [[nodiscard]] std::size_t past_steps() const { return problem().past.value_or(Past()).steps; }
  /// By scenario, then by step.
  [[nodiscard]] const std::vector<Cell>& cells() const { return cells_; }
  /// The sum of the network's arcs in that role, in MW.
  [[nodiscard]] Expression flow(WindowLp::Role role, std::size_t owner, Cell cell) const;
  [[nodiscard]] Expression generated_mw(std::size_t generator, Cell cell) const {
    return flow(WindowLp::Role::generate, generator, cell);
  }
  /// At the end of the step.
  [[nodiscard]] Expression level_mwh(std::size_t store, Cell cell) const;
  /// Discharge less charge.
  [[nodiscard]] Expression store_mw(std::size_t store, Cell cell) const;

  /// One part of what a provider's capacity asks of it, sold or open.
  [[nodiscard]] Expression offered(std::size_t provider, std::size_t step,
                                   double Readiness::*part) const;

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
  /// The same at a bus, where the power flow then finds it.
  void supply(std::size_t bus, Cell cell, const Expression& mw);
  [[nodiscard]] Expression supplied_mw(std::size_t bus, Cell cell) const;
  /// What an asset may go without: 0, unless the problem is elastic.
  Expression lack(Need need, const std::string& name, Cell cell,
                  const std::optional<Expression>& most_mw = {});
  void earn(std::size_t scenario, const Expression& eur) { formulation_.earn(scenario, eur); }

  /// Where `report` may send values. It starts out as the window's past.
  [[nodiscard]] Schedule& result() { return result_; }
  /// In a step that is past, it also holds the expression at the table's value.
  void report(const Expression& expression, Matrix& table, Cell cell);
  void report(const Expression& expression, double& place);

 private:
  void add_assets();
  void keep_past_flows();

  const Schedule* sketch_;

  WindowLp lp_;
  Formulation formulation_;
  std::vector<Cell> cells_;
  std::multimap<std::tuple<WindowLp::Role, std::size_t, std::size_t>, std::size_t> arcs_;
  std::vector<milp::Turn> turns_;
  milp::Stages stages_;
  std::vector<Label> labels_;  ///< Of the variables beyond the formulation's.
  Schedule result_;
  std::vector<std::pair<Expression, double*>> reports_;
  std::map<std::tuple<std::size_t, std::size_t, std::size_t>, Expression> supplied_;
  std::vector<Lack> lacks_;
};

}  // namespace derfolio::cbc
