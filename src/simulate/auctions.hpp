#pragma once

#include <cstddef>
#include <span>

#include "derfolio/simulate/policy.hpp"

/// What the markets make of a policy's orders.
namespace derfolio {

/// A window's position before any of its gates has closed.
Position empty_position(const Environment& environment, std::span<const std::size_t> traded,
                        std::size_t window);

/// Adds what an auction accepts of some orders to their window's position.
void clear(const Environment& environment, const Gate& gate, Orders orders, Position& position);

/// Writes into one step of a window what the position binds it to: the profiles, and the reserve
/// that is accepted and called.
void bind_step(Plan& plan, const Position& position, std::size_t t);

}  // namespace derfolio
