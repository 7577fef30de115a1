#include "derfolio/solver/lagrangian.hpp"

#include <utility>

#include "derfolio/core/errors.hpp"
#include "solver/cbc/cbc.hpp"
#include "solver/cbc/model.hpp"

namespace derfolio {

Lagrangian::Lagrangian(const Problem& problem, const Monitor& monitor) {
  cbc::Model model(problem, nullptr, WindowLp::Generators::envelope);
  auto solution = milp::solve_relaxation(model.program(), model.stages(), monitor);
  if (!solution) {
    cbc::throw_if_unmet(problem, monitor);
    throw RunError("CBC cannot solve the relaxation. Set search.bounds = false");
  }
  relaxation_.schedule = model.schedule(solution->values);
  relaxation_.schedule.relaxed = true;
  relaxation_.relaxed_bound_eur = relaxation_.bound_eur = solution->bound;
  duals_ = std::move(solution->duals);
}

double Lagrangian::bound_eur(const Problem& other) const {
  const cbc::Model model(other, nullptr, WindowLp::Generators::envelope);
  if (model.program().rows.size() != duals_.size())
    throw RunError("the sizes change the shape of the program. Set search.bounds = false");
  return milp::lagrangian(model.program(), duals_);
}

}  // namespace derfolio
