#include "series/csv.hpp"

#include <cctz/time_zone.h>
#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "derfolio/core/errors.hpp"
#include "derfolio/core/limits.hpp"
#include "derfolio/core/text.hpp"

namespace derfolio {

CsvFile parse_csv(std::string_view text, const std::string& file) {
  const auto lines = split(trim(text), '\n');
  const auto fail = [&](std::size_t line, const std::string& problem) {
    return InputError(fmt::format("{}:{}: {}.", file, line + 1, problem));
  };
  CsvFile csv;
  const auto header = split(lines[0], ',');
  for (std::size_t c = 1; c < header.size(); ++c) csv.names.emplace_back(trim(header[c]));
  if (lines.size() < 3) throw fail(0, "expected a header and at least two rows");

  std::vector<Instant> times;
  Minutes::rep step = 0;
  for (std::size_t line = 1; line < lines.size(); ++line) {
    const std::string stamp(split(lines[line], ',')[0]);
    Instant time;
    if (!cctz::parse("%Y-%m-%dT%H:%M:%S%Ez", stamp, cctz::utc_time_zone(), &time)) {
      throw fail(line, in_quotes(stamp) + " is no time such as 2024-01-31T23:00:00Z");
    }
    if (!times.empty()) {
      const auto minutes = (time - times.back()) / Minutes(1);
      if (minutes <= 0) throw fail(line, "expected times in rising order");
      step = std::gcd(step, minutes);
    }
    times.push_back(time);
  }
  const auto index = [&](Instant time) {
    return static_cast<std::size_t>((time - times.front()) / Minutes(step));
  };
  if (index(times.back()) > limits::intervals) throw fail(0, "the times span too many intervals");
  csv.columns.assign(csv.names.size(), {times.front(), Minutes(step),
                                        std::vector(index(times.back()) + 1, std::nan(""))});
  for (std::size_t line = 1; line < lines.size(); ++line) {
    const auto cells = split(lines[line], ',');
    if (cells.size() != header.size()) throw fail(line, "expected as many cells as in the header");
    for (std::size_t c = 1; c < cells.size(); ++c) {
      const auto cell = trim(cells[c]);
      const auto value = parse_number(cell);
      if (!value && !cell.empty() && cell != "-")
        throw fail(line, in_quotes(cell) + " is no number");
      if (value) csv.columns[c - 1].values[index(times[line - 1])] = *value;
    }
  }
  return csv;
}

}  // namespace derfolio
