#include "support/fuzz_targets.hpp"

#include <stdexcept>

#include "derfolio/core/text.hpp"
#include "series/adjust.hpp"
#include "series/library.hpp"
#include "series/number.hpp"
#include "series/reshape.hpp"
#include "series/zone_names.hpp"
#include "study/toml.hpp"
#include "support/workbook.hpp"

namespace derfolio::test {

bool fuzz_table(std::string_view bytes) {
  static const Zone berlin = Zone::find("Europe/Berlin").value();
  series::Spec spec;
  spec.sum_repeats = bytes.size() % 5 == 1;
  if (bytes.size() % 7 == 1) spec.rows.stamp_is_end = true;
  try {
    for (const series::Table& table : series::read_tables(std::string(bytes), "fuzz", spec)) {
      const auto times = series::read_row_times(table, spec.rows, berlin);
      for (const std::size_t index : table.value_columns()) {
        Timeline timeline = series::read_column(table, times, index, spec).timeline;
        if (timeline.values.size() > 10'000) break;
        series::fill_gaps(timeline, {.method = series::Fill::Method::linear});
        series::shift_years(timeline, 1);
      }
    }
    return true;
  } catch (const InputError&) {
    return false;
  }
}

bool fuzz_time(std::string_view bytes) {
  series::zone_named_in(bytes);
  series::parse_offset(bytes);
  series::parse_period(bytes);
  series::is_number(bytes);
  series::split_quantity(bytes);
  series::lacks_only_its_year(bytes);
  series::unit_in(bytes);
  bool accepted = false;
  for (const auto digits :
       {series::Digits::none, series::Digits::compact, series::Digits::serial}) {
    const auto stamp = series::parse_stamp(bytes, digits);
    if (!stamp) continue;
    if (!stamp->start.day && !stamp->start.clock) throw std::logic_error("a stamp of nothing");
    accepted = true;
  }
  return accepted;
}

bool fuzz_workbook(std::string_view bytes) {
  if (bytes.starts_with("PK")) return fuzz_table(bytes);
  auto parts = split(bytes, '\0');
  parts.resize(3);
  return fuzz_table(make_workbook({.sheets = {{"Data", std::string(parts[0])}},
                                   .shared_strings = std::string(parts[1]),
                                   .styles = std::string(parts[2])}));
}

bool fuzz_records(std::string_view bytes) {
  return bytes.find_first_of("<{[") == 0 && fuzz_table(bytes);
}

bool fuzz_study(std::string_view bytes) {
  try {
    Setting root = parse_toml(decode_toml(std::string(bytes), "fuzz"), "fuzz");
    apply_override(root, "study.days=1");
    return !flatten(root).empty();
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace derfolio::test
