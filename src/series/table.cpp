#include "series/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "derfolio/core/limits.hpp"
#include "derfolio/core/text.hpp"
#include "series/number.hpp"
#include "series/scanner.hpp"
#include "series/words.hpp"
#include "series/zone_names.hpp"

namespace derfolio::series {
namespace {

constexpr std::size_t most_notes = 60;

/// A row that is cut at the wrong places would put its values under the wrong headings.
void check_cuts(const Cells& cells, const Layout& layout, std::size_t row) {
  for (std::size_t column = 0; column < cells.width(row) && cells.separator != 0; ++column) {
    const std::string_view cell = cells.at(row, column);
    if (layout.header_row && column >= layout.names.size() && !cell.empty()) {
      throw cells.error(row, fmt::format("the row has {} cells under {} headings. If its numbers "
                                         "have decimal commas, separate the cells by semicolons",
                                         cells.width(row), layout.names.size()));
    }
    const std::size_t mark = cells.separator == ',' ? cell.find(';') : std::string_view::npos;
    if (mark != std::string_view::npos && is_number(cell.substr(0, mark))) {
      throw cells.error(row, fmt::format("{} mixes two separators, comma and semicolon. Download "
                                         "the file again, or make them all the same",
                                         in_quotes(cell)));
    }
  }
}

/// Counts of what the first cells of a column hold, to tell values from labels and times.
struct Census {
  std::size_t numbers = 0;
  std::size_t texts = 0;
  std::size_t stamps = 0;
  std::size_t codes = 0;  ///< Such as `NC`, which marks a gap among numbers, and else a region.
};

Census census_of(const Cells& cells, const std::vector<std::size_t>& rows, std::size_t column) {
  Census census;
  for (const std::size_t row : rows) {
    const std::string_view cell = cells.at(row, column);
    if (cell == "NC" || cell == "ND" || cell == "NV") ++census.codes;
    if (marks_missing(cell)) continue;
    if (is_number(cell) || split_quantity(cell) || cell == Cells::uncalculated) {
      ++census.numbers;
    } else {
      ++(parse_stamp(cell) ? census.stamps : census.texts);
    }
    if (census.numbers + census.texts + census.stamps == 50) break;
  }
  if (census.numbers == 0) census.texts += census.codes;
  return census;
}

bool names_a_currency(std::string_view heading) {
  return name_key(heading).size() <= 8 &&
         mentions(heading, {"currency", "währung", "valuta", "devise", "moneda", "divisa", "moeda",
                            "waluta", "valuutta"});
}

bool names_a_unit(std::string_view heading) {
  return name_key(heading).size() <= 10 && !mentions(heading, {"time"}) &&
         mentions(heading, {"unit", "units", "uom", "einheit", "eenheid", "unité", "unite",
                            "unidad", "unidade", "unità", "unita", "enhet", "enhed", "yksikkö",
                            "jednostka", "jednotka"});
}

/// Whatever its language, a column shows by its cells that it holds units. Only one with a rare
/// unit needs a known heading.
bool holds_units(std::string_view heading, std::string_view cell) {
  if (cell.size() > 1 && unit_ending(cell)) return true;
  return names_a_unit(heading) && (name_key(heading).size() <= 8 || unit_in(cell));
}

/// Above the headings, a unit may stand beside or below its own label.
std::string_view unit_above(const Cells& cells, std::size_t top) {
  for (std::size_t row = 0; row < std::min(top, most_notes); ++row) {
    for (std::size_t column = 0; column < cells.width(row); ++column) {
      if (!names_a_unit(cells.at(row, column))) continue;
      for (const auto cell : {cells.at(row, column + 1), cells.at(row + 1, column)}) {
        if (is_bare_unit(cell) && unit_in(cell)) return cell;
      }
    }
  }
  return {};
}

/// A time that was never calculated would end the table early, or hide it.
void refuse_uncalculated_times(const Cells& cells, const std::optional<Layout>& layout) {
  const auto columns = layout ? layout->time.all() : std::vector<std::size_t>{0, 1};
  for (std::size_t row = 0; row < cells.rows() && !cells.sheet.empty(); ++row) {
    const bool in_table = !layout || (row >= layout->first_row && row <= layout->end_row);
    for (const std::size_t column : columns) {
      if (in_table && cells.at(row, column) == Cells::uncalculated)
        throw uncalculated_error(cells, row);
    }
  }
}

}  // namespace

std::optional<Table> Table::of(Cells cells) {
  auto layout = find_layout(cells);
  refuse_uncalculated_times(cells, layout);
  if (!layout) return {};
  return Table(std::move(cells), *std::move(layout));
}

Table::Table(Cells cells, Layout layout) : cells_(std::move(cells)), layout_(std::move(layout)) {
  const std::size_t top = layout_.header_row.value_or(layout_.first_row);
  for (std::size_t row = 0; row < cells_.rows() && notes_.size() < most_notes; ++row) {
    if (row < top || row >= layout_.end_row) notes_.push_back(cells_.joined(row).substr(0, 1000));
  }
  publisher_ = publisher_of(fmt::format("{} {} ", join(notes_, " "), join(layout_.names, " ")));
  collect_rows();
  classify_columns();
}

void Table::collect_rows() {
  const std::size_t date = layout_.time.date.column;
  const auto repeats = [&](std::size_t row, const std::optional<std::size_t>& heading) {
    return heading && cells_.at(row, date) == cells_.at(*heading, date) &&
           cells_.joined(row) == cells_.joined(*heading);
  };
  std::size_t width = 0;
  for (std::size_t row = layout_.first_row; row < layout_.end_row; ++row) {
    if (cells_.at(row, 0).starts_with("# ") || repeats(row, layout_.header_row) ||
        repeats(row, layout_.unit_row))
      continue;
    check_cuts(cells_, layout_, row);
    data_rows_.push_back(row);
    width = std::max(width, cells_.width(row));
  }
  if (data_rows_.empty()) throw cells_.error("its only rows with a time are comments");
  if (width * data_rows_.size() > limits::cells) {
    throw cells_.error(fmt::format("the table has more than the limit of {} cells", limits::cells));
  }
  width =
      std::max(width, std::ranges::max(layout_.time.all()) + 1);  // Its rows may end before one.
  names_ = layout_.names;
  names_.resize(cells_.separator != 0 ? width : std::max(width, names_.size()));
}

void Table::classify_columns() {
  const auto times = layout_.time.all();
  for (std::size_t column = 0; column < names_.size(); ++column) {
    const bool unnamed = names_[column].empty();
    if (unnamed) names_[column] = fmt::format("field {}", column + 1);
    for (const auto& [field, label] :
         publisher_ != nullptr ? publisher_->labels : Publisher::Pairs()) {
      if (names_[column] == field) names_[column] += fmt::format(" ({})", label);
    }
    if (std::ranges::count(times, column) > 0) continue;
    const auto [numbers, texts, stamps, codes] = census_of(cells_, data_rows_, column);
    if (stamps > numbers + texts || (unnamed && numbers + texts == 0)) continue;
    (numbers >= texts ? value_columns_ : label_columns_).push_back(column);
    if (numbers >= texts) continue;
    const auto filled =
        std::ranges::find_if(data_rows_, [&](auto row) { return !cells_.at(row, column).empty(); });
    if (holds_units(names_[column], cells_.at(*filled, column))) unit_columns_.push_back(column);
  }
}

std::vector<std::size_t> Table::columns_named(std::string_view name) const {
  const std::string key = name_key(name);
  const std::vector<std::function<bool(std::string_view, std::size_t)>> tests{
      [&](std::string_view own, std::size_t) { return own == trim(name); },
      [&](std::string_view own, std::size_t) { return name_key(own) == key; },
      [&](std::string_view own, std::size_t) {
        return name_key(own.substr(0, own.find_first_of("[("))) == key;
      },
      [&](std::string_view own, std::size_t) {
        return name_key(own.substr(0, own.find(']') + 1)) == key;
      },
      [&](std::string_view own, std::size_t) { return name_key(own).ends_with("." + key); },
      [&](std::string_view, std::size_t column) { return std::to_string(column + 1) == key; }};
  std::vector<std::size_t> found;
  for (std::size_t test = 0; test < tests.size() && found.empty() && !key.empty(); ++test) {
    for (std::size_t column = 0; column < names_.size(); ++column) {
      if (tests[test](names_[column], column)) found.push_back(column);
    }
  }
  return found;
}

std::size_t Table::column(std::string_view name) const {
  const auto found = columns_named(name);
  if (found.size() == 1) return found.front();
  if (!found.empty()) {
    throw cells_.error(
        fmt::format("{} fits both column {}, {}, and column {}, {}. Give the whole name, or the "
                    "position, as in column = {}",
                    in_quotes(name), found[0] + 1, in_quotes(names_[found[0]]), found[1] + 1,
                    in_quotes(names_[found[1]]), found[0] + 1));
  }
  throw cells_.error(fmt::format("there is no column {}. {}It has: {}", in_quotes(name),
                                 did_you_mean(name, names_), quoted_list(names_)));
}

// A legend reads "P: PV system power (W)", or "time in UTC, electricity in kW".
std::string Table::legend_of(std::size_t column) const {
  const std::string& name = names_[column];
  for (const std::string& note : notes_) {
    if (note.starts_with(name + ": ")) return note.substr(name.size());
    if (const auto at = note.find(" " + name + " in "); at != std::string::npos) {
      Scanner rest(std::string_view(note).substr(at + name.size() + 5));
      return std::string(rest.until(" ,"));
    }
  }
  return "";
}

std::vector<std::size_t> Table::unit_columns(std::size_t column) const {
  std::vector<std::size_t> columns = label_columns_;
  std::erase_if(columns, [&](std::size_t label) { return !names_a_currency(names_[label]); });
  if (unit_columns_.empty()) return columns;
  // Of several, each follows its values, unless the table starts with one.
  const auto next = std::ranges::upper_bound(unit_columns_, column);
  const bool units_lead = next != unit_columns_.begin() && !value_columns_.empty() &&
                          unit_columns_.front() < value_columns_.front();
  columns.push_back(units_lead || next == unit_columns_.end() ? next[-1] : *next);
  return columns;
}

std::string Table::labels(std::size_t row) const {
  std::string text;
  for (const std::size_t column : label_columns_) (text += cells_.at(row, column)) += '\n';
  return text;
}

std::optional<Unit> Table::unit(std::size_t column, std::size_t row) const {
  if (cells_.fraction_columns.contains(column)) return unit_in("pu");
  std::vector<std::string> places{names_[column], legend_of(column)};
  if (layout_.unit_row) places.emplace(places.begin(), cells_.at(*layout_.unit_row, column));
  std::string currency;
  const bool per_mwh = plain(names_[column]).find("/mwh") != std::string::npos;
  for (const std::size_t label : unit_columns(column)) {
    const std::string cell(cells_.at(row, label));
    const bool is_currency = names_a_currency(names_[label]);
    if (is_currency && per_mwh && !cell.empty()) return unit_in(cell + "/MWh");
    // Beside a currency, a unit of energy is what the price is for.
    const bool is_divisor =
        !currency.empty() && unit_in(cell).value_or(Unit()).kind == Unit::Kind::energy;
    places.push_back(is_divisor ? fmt::format("{}/{}", currency, cell) : cell);
    if (is_currency &&
        mentions(names_[column], {"price", "preis", "prijs", "prix", "precio", "prezzo", "pris"}))
      currency = cell;
  }
  if (value_columns_.size() == 1)
    places.emplace_back(unit_above(cells_, layout_.header_row.value_or(layout_.first_row)));
  if (!notes_.empty() && mentions(notes_.front(), {"in"}) &&
      unit_in(notes_.front()).value_or(Unit()).kind != Unit::Kind::power) {
    places.push_back(
        notes_.front());  // A title such as "Prices in EUR/MWh". Power there is a rating.
  }
  for (const auto& [part, unit] : publisher_ != nullptr ? publisher_->units : Publisher::Pairs()) {
    if ((" " + plain(names_[column]) + " ").find(part) != std::string::npos)
      places.emplace_back(unit);
  }
  for (const std::string& place : places) {
    if (auto unit = unit_in(place)) return unit;
  }
  return {};
}

std::optional<std::string> Table::stated_zone() const {
  for (const std::size_t column : layout_.time.all()) {
    const std::string_view first = cells_.at(data_rows_.front(), column);
    const std::string legend = legend_of(column);
    if (Zone::find(legend)) return legend;
    if (auto zone = zone_named_in(names_[column])) return zone;
    if (auto zone = zone_named_in(first)) return zone;
    if (!layout_.unit_row) continue;
    if (auto zone = zone_named_in(cells_.at(*layout_.unit_row, column))) return zone;
  }
  for (const std::size_t column : label_columns_) {
    const std::string cell(cells_.at(data_rows_.front(), column));
    if (mentions(names_[column], {"timezone", "zeitzone", "tz"}) ||
        name_key(names_[column]) == "timezone") {
      if (Zone::find(cell)) return cell;
    }
  }
  for (const std::string& note : notes_) {
    if (!mentions(note, {"times", "timezone", "zeiten", "zeitzone"})) continue;
    if (auto zone = zone_named_in(note)) return zone;
  }
  return {};
}

}  // namespace derfolio::series
