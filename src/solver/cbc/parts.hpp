#pragma once

#include <vector>

#include "solver/cbc/model.hpp"

/// What a `Model` adds to the network of a window. Each part has a file of its own.
namespace derfolio::cbc {

/// A table of expressions by step and scenario.
class Expressions {
 public:
  explicit Expressions(const Problem& problem)
      : steps_(problem.steps()), items_(steps_ * problem.scenarios()) {}

  Expression& operator[](Cell cell) { return items_[cell.s * steps_ + cell.t]; }
  const Expression& operator[](Cell cell) const { return items_[cell.s * steps_ + cell.t]; }

 private:
  std::size_t steps_;
  std::vector<Expression> items_;
};

/// An asset's part in the offers of one direction.
struct Duty {
  explicit Duty(const Problem& problem) : called_mw(problem), held_mw(problem) {}

  Expressions called_mw;
  Expressions held_mw;  ///< Offered, and not called.
};

/// An asset's part in the offers of both directions.
struct Duties {
  Duty up;
  Duty down;

  /// What the calls add to the asset's power.
  [[nodiscard]] Expression called_mw(Cell cell) const {
    return up.called_mw[cell] - down.called_mw[cell];
  }
};

/// Returns the duties of each store.
std::vector<Duties> add_offers(Model& model);
/// These keep an asset feasible with no call, and ready for a full one.
void add_store_readiness(Model& model, std::size_t index, const Duties& duties);
void add_generator_readiness(Model& model, std::size_t index, const Duties& duties);

void add_meters(Model& model, const std::vector<Duties>& store_duties);

/// A committed plant's state and its switches. Each is 0 or 1.
struct Switching {
  Expressions on;
  Expressions starts;
  Expressions stops;
};

/// These are for the generator or the demand at that index.
Switching add_commitment(Model& model, std::size_t index);
/// Keeps free the power that it holds for capacity markets. A plant without commitment has no
/// `block`.
void add_plant_headroom(Model& model, std::size_t index, const Switching* block);
void add_heat_supply(Model& model, std::size_t index);
void add_solar_field(Model& model, std::size_t index, const Switching& block);
void add_demand(Model& model, std::size_t index);

/// Must follow all that calls `Model::supply`.
void add_power_flow(Model& model);

}  // namespace derfolio::cbc
