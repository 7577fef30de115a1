#pragma once

#include <vector>

#include "solver/window_lp.hpp"

namespace derfolio {

/// For each generator, its power by step and scenario: whole levels that suit a common bid.
std::vector<Matrix> choose_levels(const WindowLp& lp, const Relaxation& relaxation);

/// What every schedule with whole levels loses against the relaxation's bound, at the least.
double unavoidable_loss_eur(const WindowLp& lp, const Relaxation& relaxation);

}  // namespace derfolio
