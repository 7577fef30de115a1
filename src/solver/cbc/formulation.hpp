#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "derfolio/milp/expression.hpp"
#include "derfolio/milp/two_stage.hpp"
#include "solver/window_lp.hpp"

namespace derfolio::cbc {

/// In which order integers are decided.
enum Rank : int { start, first_stage, commitment, level, direction };

/// A `WindowLp` with all its scenarios written out as one program.
class Formulation {
 public:
  explicit Formulation(const WindowLp& lp);

  /// Makes the generators' levels and the stores' directions binary.
  /// The network must have been built with `Generators::levels`.
  void add_integers();

  [[nodiscard]] const milp::Program& program() const { return program_; }
  [[nodiscard]] std::vector<std::string> variable_names() const;
  /// For each of its own variables. Generators are decided before stores, in each scenario apart.
  [[nodiscard]] std::vector<milp::Turn> turns() const;
  /// Of its own variables.
  [[nodiscard]] milp::Stages stages() const;
  /// Values in which the binaries are those of a feasible schedule.
  [[nodiscard]] std::vector<double> integers_of(const Schedule& schedule) const;
  [[nodiscard]] Schedule schedule(std::span<const double> values) const;
  [[nodiscard]] Relaxation relaxation(const milp::Solution& solution) const;

  // For a `Model`, which builds on it.
  [[nodiscard]] milp::Program& program() { return program_; }
  [[nodiscard]] std::size_t flow(std::size_t arc, std::size_t s) const;
  [[nodiscard]] std::size_t offer(std::size_t index) const;
  [[nodiscard]] std::size_t row(std::size_t network_row, std::size_t s) const;
  void earn(std::size_t s, const milp::Expression& eur);

 private:
  /// A binary that is 1 where a store may charge, and 0 where it may discharge.
  struct Switch {
    std::size_t variable;
    std::size_t charge_arc;
    std::size_t scenario;
  };

  void add_scenario(std::size_t s);
  void add_offers();
  void add_switch(std::size_t charge_arc, std::size_t s);
  void earn(std::size_t s, std::size_t variable, double eur);
  [[nodiscard]] std::size_t threshold() const;

  const WindowLp* lp_;
  milp::Program program_;
  std::vector<Switch> switches_;
};

}  // namespace derfolio::cbc
