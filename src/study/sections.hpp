#pragma once

#include "derfolio/core/field.hpp"
#include "derfolio/series/reader.hpp"
#include "derfolio/study/study.hpp"

/// The readers of a study's larger tables.
namespace derfolio {

/// `start` and `days` default to the whole days that the price series covers.
TimeGrid read_grid(const Field& root, const Zone& zone, SeriesReader& series);

Market read_market(const Field& table, SeriesReader& series, const TimeGrid& grid, bool on_outturn);

/// Needs the study's sites.
FleetSettings read_fleets(const Field& table, const Study& study);

/// Needs the study's sizes.
SearchSettings read_search(const Field& table, const Study& study);

/// What a user should know of a study that is valid.
std::vector<std::string> warnings_of(const Study& study);

}  // namespace derfolio
