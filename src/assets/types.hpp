#pragma once

#include <memory>

#include "derfolio/assets/asset.hpp"

namespace derfolio {

using AssetReader = std::shared_ptr<const Asset>(const AssetInput&);

AssetReader read_battery, read_chp, read_ev_pool, read_p2h_pool, read_household_pool,
    read_dispatchable, read_solar_thermal, read_demand;

}  // namespace derfolio
