#include "series/products.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "derfolio/core/setting.hpp"
#include "derfolio/core/text.hpp"
#include "series/words.hpp"

namespace derfolio::series {
namespace {

/// A second tender buys only what the first one lacked.
void drop_later_tenders(const Table& table, const RowSpec& spec, std::vector<ClockRow>& rows,
                        RowTimes& times) {
  const auto columns = table.columns_named("TENDER_NUMBER");
  if (columns.size() != 1) return;
  const auto names_it = [&](const auto& condition) {
    return table.column(condition.first) == columns[0];
  };
  if (std::ranges::any_of(spec.where, names_it)) return;
  const auto is_later = [&](const ClockRow& row) {
    return parse_number(table.cells().at(row.row, columns[0])).value_or(1) > 1;
  };
  if (std::ranges::all_of(rows, is_later)) return;
  if (const auto count = std::erase_if(rows, is_later); count > 0) {
    times.warnings.push_back(
        fmt::format("{}: {} rows of later tenders are left out. To choose yourself, set where = {{ "
                    "TENDER_NUMBER = 1 }}.",
                    table.cells().origin, count));
  }
}

}  // namespace

std::optional<BlockProduct> parse_product(std::string_view cell) {
  const auto parts = split(cell, '_');
  if (parts.size() != 3 || (parts[0] != "POS" && parts[0] != "NEG" && parts[0] != "NEGPOS"))
    return {};
  const auto from = parse_period(parts[1]);
  const auto to = parse_period(parts[2]);
  if (!from || !to || *from >= *to || *to > 24) return {};
  return BlockProduct{parts[0], std::chrono::hours(*from), std::chrono::hours(*to)};
}

std::optional<std::size_t> product_column(const Table& table) {
  if (table.layout().time.clock || table.layout().time.period) return {};
  for (const std::size_t column : table.label_columns()) {
    if (parse_product(table.cells().at(table.data_rows().front(), column))) return column;
  }
  return {};
}

void resolve_products(const Table& table, const RowSpec& spec, const Zone& zone,
                      std::vector<ClockRow>& rows, RowTimes& times) {
  const auto column = product_column(table);
  if (!column) return;
  drop_later_tenders(table, spec, rows, times);
  for (ClockRow& row : rows) {
    const std::string_view name = table.cells().at(row.row, *column);
    const auto product = parse_product(name);
    if (!product)
      throw table.cells().error(
          row.row, fmt::format("{} names no block of hours, as POS_00_04 does. Remove the row",
                               in_quotes(name)));
    const Instant start = zone.instants(row.date + product->from).first;
    row.clock = product->from;
    row.offset = std::chrono::duration_cast<Minutes>((row.date + product->from).time_since_epoch() -
                                                     start.time_since_epoch());
    row.length =
        std::chrono::duration_cast<Minutes>(zone.instants(row.date + product->to).first - start);
  }
  times.facts.emplace_back("periods", fmt::format("blocks of hours, from {}", table.name(*column)));
}

void refuse_both_directions(const Table& table, const TimedRow& first, const TimedRow& second) {
  const auto column = product_column(table);
  if (!column) return;
  const auto side = [&](const TimedRow& row) {
    return parse_product(table.cells().at(row.row, *column)).value().side;
  };
  if (side(first) == side(second)) return;
  throw table.cells().error(
      second.row,
      fmt::format(R"(it holds both directions. Pick one, with where = {{ {} = "POS" }} or "NEG")",
                  key_path("", table.name(*column))));
}

bool is_priced_per_block(const Table& table, std::size_t column) {
  const std::string heading = lower_case(table.name(column));
  const bool per_mw = heading.find("/mw]") != std::string::npos || heading.ends_with("/mw)") ||
                      heading.ends_with("/mw");
  return per_mw && product_column(table);
}

}  // namespace derfolio::series
