#pragma once

#include <chrono>
#include <optional>
#include <string_view>
#include <vector>

#include "series/row_times.hpp"

/// Results of capacity auctions, as regelleistung.net publishes them: a row has a date, and its
/// product's name holds the direction and the hours.
namespace derfolio::series {

/// What a name such as `POS_00_04` says.
struct BlockProduct {
  std::string_view side;
  std::chrono::hours from;
  std::chrono::hours to;
};

std::optional<BlockProduct> parse_product(std::string_view cell);

/// The column of such names, in a table that has no other time of day.
std::optional<std::size_t> product_column(const Table& table);

/// Gives each row the hours of its block. Unless `where` names the tender, only the first counts.
void resolve_products(const Table& table, const RowSpec& spec, const Zone& zone,
                      std::vector<ClockRow>& rows, RowTimes& times);

/// Throws if two rows of one time are for different directions, whose prices must not be mixed.
void refuse_both_directions(const Table& table, const TimedRow& first, const TimedRow& second);

/// Whether a column's prices are per MW for the whole block, and not per hour.
bool is_priced_per_block(const Table& table, std::size_t column);

}  // namespace derfolio::series
