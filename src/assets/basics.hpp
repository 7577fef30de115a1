#pragma once

#include <optional>
#include <string>
#include <vector>

#include "derfolio/assets/asset.hpp"

namespace derfolio {

/// How an asset type is sized and paid for.
enum class Sizing { megawatts, units };

/// Reads the keys that all types share, and refuses any key but those and `own_keys`.
Asset::Basics read_basics(const Field& table, Sizing sizing, std::vector<std::string> own_keys,
                          const std::optional<SizeRange>& usual_size = {});

/// Both lists as one.
std::vector<std::string> with_keys(std::vector<std::string> keys,
                                   const std::vector<std::string>& more);

/// The first of the keys that the table has.
std::optional<std::string> first_given(const Field& table, const std::vector<std::string>& keys);

/// Adds a further size, of which `size` gives the key and the units.
Size& add_size(Asset::Basics& basics, const Field& table, Size size, const std::string& capex_key);

/// A store whose limits never change, and that starts and ends at its `edge`.
Store steady_store(const std::string& name, const Store::Step& step, double edge,
                   std::size_t steps);

/// Books the change of a store's level from `reference` at a price, if there is one.
void value_stored_energy(Store& store, Mwh reference, std::optional<EurPerMwh> price);

/// The share of a heat store's content that is left after a step, from `loss_per_hour`.
double read_keep(const AssetInput& input);

/// The price per MWh of output of a plant with one level, in a window.
Matrix one_level(const std::vector<double>& eur_per_mwh, StepRange steps);

/// Reads the list of reserve services that a flexibility may deliver.
Serves read_serves(const Field& table);

/// Reads a number, or `{ min, max, step }`.
SizeRange read_size_range(const Field& size, bool whole);

}  // namespace derfolio
