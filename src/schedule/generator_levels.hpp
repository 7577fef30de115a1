#pragma once

#include <vector>

#include "schedule/network.hpp"

namespace derfolio {

/// For each generator, its power by step and scenario: whole levels that suit a common bid.
std::vector<Matrix> choose_levels(const Network& network, const Relaxation& relaxation);

/// What every schedule with whole levels loses against the relaxation's bound, at the least.
double unavoidable_loss_eur(const Network& network, const Relaxation& relaxation);

}  // namespace derfolio
