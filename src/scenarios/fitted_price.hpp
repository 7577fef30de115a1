#pragma once

#include "derfolio/scenarios/source.hpp"

namespace derfolio {

/// Sets the forecast of a price that has its `actual`, and returns that forecast's own errors, from
/// a year before the study on.
Source::Measured fit_price_forecast(const Field& table, const Field& assets, SeriesReader& reader,
                                    const TimeGrid& grid, Source& price);

}  // namespace derfolio
