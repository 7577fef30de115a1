#pragma once

#include <cstddef>

#include "derfolio/model/schedule.hpp"

/// How the predictive controller puts a problem together that reaches past the days it knows.
namespace derfolio {

/// Appends `steps` more to a horizon, by repeating a day as often as that takes.
void repeat_day(Problem& horizon, const Problem& day, std::size_t steps);

/// Drops every profile but the chosen one, so that days with different choices can be joined.
void keep_chosen_profiles(Problem& day);

/// Lets a day sell whatever it delivers at the day-ahead price. For one scenario that equals a free
/// bid, and the kernel is far quicker if all bids are fixed.
void sell_as_delivered(Problem& day);

/// Lets the steps from `first` on be traded anew at some prices, within the limits of the
/// `devices`.
void reopen_bids(Problem& horizon, std::size_t first, const Devices& devices,
                 std::span<const double> prices);

/// Starts a horizon from a state, and has its stores end as near to their edge as they can.
void start_from(Problem& horizon, const State& state);

/// Whether one step's decisions bear on the next.
bool has_memory(const Devices& devices);

/// Whether a step of one problem has the same prices, outputs, offers and calls as that of a plan.
bool is_as_planned(const Problem& problem, std::size_t t, const Plan& plan, std::size_t planned_t);

/// Whether the devices stand where a plan has them before one of its steps.
bool is_as_planned(const State& state, const Plan& plan, std::size_t planned_t);

}  // namespace derfolio
