#pragma once

#include <string>
#include <vector>

#include "derfolio/assets/asset.hpp"

namespace derfolio {

/// How an asset type is sized and paid for.
enum class Sizing { megawatts, units };

/// Reads the keys that all types share, and refuses any key but those and `own_keys`.
Asset::Basics read_basics(const Field& table, Sizing sizing, std::vector<std::string> own_keys);

/// Adds a further size, of which `size` gives the key and the units.
Size& add_size(Asset::Basics& basics, const Field& table, Size size, const std::string& capex_key);

/// A store whose limits never change, and that starts and ends at its `edge`.
Store steady_store(const std::string& name, const Store::Step& step, double edge,
                   std::size_t steps);

/// Reads the list of reserve services that a flexibility may deliver.
Serves read_serves(const Field& table);

/// Reads a number, or `{ min, max, step }`.
Ladder read_ladder(const Field& size, bool whole);

}  // namespace derfolio
