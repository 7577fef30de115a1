#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

#include "series/layout.hpp"
#include "series/scanner.hpp"
#include "series/words.hpp"
#include "series/zone_names.hpp"

namespace derfolio::series {
namespace {

bool names_a_start(std::string_view heading) {
  return mentions(heading,
                  {"start", "starting", "from", "von", "begin", "beginn", "beginning", "startzeit",
                   "van", "début", "debut", "desde", "inicio", "inizio", "fra", "från"});
}

bool names_an_end(std::string_view heading) {
  return mentions(heading,
                  {"end", "ending", "ende", "endzeit", "bis", "to", "until", "fin", "hasta", "he",
                   "tot", "eind", "einde", "fine", "fim", "slut", "til", "till"}) &&
         !names_a_start(heading);
}

bool names_a_part(std::string_view heading) {
  return mentions(heading,
                  {"quarter", "qh", "q", "viertelstunde", "viertel", "kwartier", "quart", "quarto",
                   "cuarto", "kvart", "interval", "intervall", "intervalo", "period", "periodo"});
}

/// The headings and top rows of a table, on which columns are tested for holding times.
class Sample {
 public:
  Sample(const Cells& cells, const Layout& layout, const DateColumn& date)
      : cells_(&cells), layout_(&layout) {
    for (std::size_t row = layout.first_row; row < std::min(cells.rows(), sample_rows); ++row) {
      if (date.read(cells, row) || cells.at(row, date.column).empty()) rows_.push_back(row);
    }
  }

  [[nodiscard]] std::size_t width() const {
    return std::min<std::size_t>(cells_->width(layout_->first_row), 200);
  }
  [[nodiscard]] std::string_view heading(std::size_t column) const {
    return column < layout_->names.size() ? layout_->names[column] : std::string_view();
  }
  /// Whether most cells of the column pass.
  template <class Test>
  [[nodiscard]] bool mostly(std::size_t column, Test test) const {
    const auto passed = std::ranges::count_if(
        rows_, [&](auto row) { return static_cast<bool>(test(cells_->at(row, column))); });
    return 3 * passed >= 2 * std::ssize(rows_) && passed > 0;
  }
  [[nodiscard]] std::size_t distinct(std::size_t column) const {
    std::set<std::string_view> values;
    for (const std::size_t row : rows_) values.insert(cells_->at(row, column));
    return values.size();
  }
  /// Whether the column counts up or down by one from most rows to the next.
  [[nodiscard]] bool counts(std::size_t column) const {
    std::size_t steps = 0;
    for (std::size_t i = 1; i < rows_.size(); ++i) {
      const auto before = parse_period(cells_->at(rows_[i - 1], column));
      const auto now = parse_period(cells_->at(rows_[i], column));
      if (before && now && std::abs(*now - *before) == 1) ++steps;
    }
    return 4 * steps >= 3 * rows_.size();
  }
  /// Whether most cells of the column equal the one above.
  [[nodiscard]] bool lingers(std::size_t column) const {
    std::size_t same = 0;
    for (std::size_t i = 1; i < rows_.size(); ++i)
      same += cells_->at(rows_[i], column) == cells_->at(rows_[i - 1], column) ? 1 : 0;
    return 2 * (same + 1) >= rows_.size();
  }
  [[nodiscard]] bool repeats_days(const DateColumn& date) const {
    const auto day = [&](std::size_t row) {
      return date.read(*cells_, row).value_or(Stamp()).start.day;
    };
    const auto same = [&](std::size_t a, std::size_t b) { return !day(b) || day(a) == day(b); };
    return rows_.size() < 2 || std::ranges::adjacent_find(rows_, same) != rows_.end();
  }
  [[nodiscard]] bool has_clock(const DateColumn& date) const {
    return std::ranges::any_of(rows_, [&](std::size_t row) {
      const auto stamp = date.read(*cells_, row);
      return stamp && stamp->start.clock.value_or(std::chrono::seconds(0)).count() != 0;
    });
  }

 private:
  const Cells* cells_;
  const Layout* layout_;
  std::vector<std::size_t> rows_;
};

/// Of several columns with dates: that of the delivery, which varies, starts its interval and is
/// surest of its zone.
DateColumn choose_date(const Cells& cells, const std::vector<DateColumn>& dates,
                       const Layout& layout) {
  const Sample sample(cells, layout, dates.front());
  std::size_t most = 0;
  for (const DateColumn& date : dates) most = std::max(most, sample.distinct(date.column));
  return std::ranges::max(dates, {}, [&](const DateColumn& date) {
    const auto stamp = date.read(cells, layout.first_row);
    const std::string_view heading = sample.heading(date.column);
    const bool of_the_deal = says_when_made(heading) || mentions(heading, {"auction"});
    return std::tuple(!of_the_deal, 2 * sample.distinct(date.column) >= most,
                      !names_an_end(heading),
                      (stamp && stamp->start.offset) || mentions(heading, {"utc"}),
                      !mentions(heading, {"local"}));
  });
}

/// Finds the column that divides the hours of another: by numbers such as 1 to 4, or by minutes.
void find_part_of_hour(const Sample& sample, TimeColumns& time) {
  const auto is_hour = [&](std::size_t column) {
    const bool counts_hours =
        names_a_period(sample.heading(column)) && sample.mostly(column, parse_period);
    return (counts_hours || sample.mostly(column, is_time_of_day)) && sample.lingers(column) &&
           sample.distinct(column) <= 26;
  };
  bool has_hours = false;
  for (std::size_t column = 0; column < sample.width(); ++column)
    has_hours = has_hours || is_hour(column);
  for (std::size_t column = 0; has_hours && column < sample.width(); ++column) {
    if (!names_a_part(sample.heading(column)) || sample.lingers(column) ||
        sample.distinct(column) > 12)
      continue;
    if (sample.mostly(column, [](auto cell) { return parse_part(cell).value_or(99) <= 12; })) {
      time.part = column;
    } else if (sample.mostly(column,
                             [](auto cell) { return parse_period(cell).value_or(1) % 5 == 0; })) {
      time.minute = column;
    }
  }
}

/// Whether a row's time is the end of an interval that stands beside it, and the start of none.
bool ends_its_interval(const Cells& cells, std::size_t row, const std::vector<DateColumn>& dates) {
  bool ends = false;
  for (std::size_t column = 0; column < std::min<std::size_t>(cells.width(row), 50); ++column) {
    const auto interval = parse_stamp(cells.at(row, column));
    if (!interval || interval->start.day || !interval->end) continue;
    for (const DateColumn& date : dates) {
      const auto clock = date.read(cells, row).value_or(Stamp()).start.clock;
      if (clock && clock == interval->start.clock) return false;
      ends = ends || (clock && clock == interval->end->clock);
    }
  }
  return ends;
}

void find_time_of_day(const Sample& sample, TimeColumns& time) {
  find_part_of_hour(sample, time);
  const auto taken = time.all();
  for (std::size_t column = 0; column < sample.width(); ++column) {
    if (std::ranges::count(taken, column) > 0) continue;
    const std::string_view heading = sample.heading(column);
    if (sample.mostly(column, is_time_of_day)) {
      auto& role = names_an_end(heading) ? time.end : time.clock;
      role = role.value_or(column);
    } else if (mentions(heading, {"minute", "minutes", "min"}) && name_key(heading).size() <= 7) {
      time.minute = column;
    } else if (sample.mostly(column, parse_period) && names_a_period(heading)) {
      if (!time.period || sample.distinct(column) > sample.distinct(*time.period))
        time.period = column;
    }
  }
  const std::size_t next = time.date.column + time.date.width();
  if (!time.period && sample.counts(next)) time.period = next;
  if (!time.clock) std::swap(time.clock, time.end);
  if (time.clock || !sample.repeats_days(time.date)) time.period.reset();
  if (!time.period) time.minute.reset();
  if (!time.period && !time.clock) time.part.reset();
}

}  // namespace

std::vector<std::size_t> TimeColumns::all() const {
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < date.width(); ++i) columns.push_back(date.column + i);
  for (const auto& column : {clock, period, minute, part, end, offset}) {
    if (column) columns.push_back(*column);
  }
  return columns;
}

bool find_time_columns(const Cells& cells, const std::vector<DateColumn>& dates, Layout& layout) {
  TimeColumns& time = layout.time;
  time.date = choose_date(cells, dates, layout);
  const Sample sample(cells, layout, time.date);
  const bool named_as_time =
      mentions(sample.heading(time.date.column),
               {"time", "date", "datetime", "timestamp", "datum", "zeit", "start", "utc"});
  if (time.date.form == DateColumn::Form::serial && !named_as_time) return false;

  if (!sample.has_clock(time.date)) find_time_of_day(sample, time);
  for (const DateColumn& other : dates) {
    const bool ends =
        other.column != time.date.column && names_an_end(sample.heading(other.column));
    if (ends && !time.clock && !time.period && other.width() == 1) time.end = other.column;
  }
  for (std::size_t column = 0; column < sample.width() && !time.offset; ++column) {
    const bool named =
        mentions(sample.heading(column), {"zeitzone", "timezone", "zone", "tz", "offset"});
    const auto gives_offset = [&](std::string_view cell) {
      const bool capitals = std::ranges::none_of(cell, is_letter);  // West is a region.
      return capitals && parse_offset(cell) && (named || zone_named_in(cell));
    };
    if (sample.mostly(column, gives_offset)) time.offset = column;
  }
  const std::string_view heading = sample.heading(time.clock.value_or(time.date.column));
  time.marks_end =
      !time.period &&
      (names_an_end(heading) || (!time.clock && ends_its_interval(cells, layout.first_row, dates)));
  time.marks_start = names_a_start(heading);
  return true;
}

std::optional<int> parse_period(std::string_view cell) {
  if (cell.size() > 5) return {};
  const std::string lowered = plain(cell);
  Scanner scanner(lowered);
  scanner.skip("h");
  const auto digits = scanner.digits();
  int period = value_of(digits);
  if (scanner.skip("q")) period = 4 * (period - 1) + value_of(scanner.digits());
  if (scanner.skip(".")) scanner.skip_any("0");
  if (period <= 4 && scanner.rest().size() == 1) scanner.skip_any("abx*");
  if (digits.empty() || !scanner.done() || period < 0 || period > 100) return {};
  return period;
}

bool names_a_period(std::string_view heading) {
  return mentions(heading, {"hour", "hours", "hr", "he", "ora", "hora", "heure", "stunde", "uur",
                            "period", "periodo", "periode", "quarter", "interval"});
}

std::optional<int> parse_part(std::string_view cell) {
  return parse_period(cell.substr(cell.starts_with('Q') || cell.starts_with('q') ? 1 : 0));
}

bool is_time_of_day(std::string_view cell) {
  const auto stamp = parse_stamp(cell);
  return stamp && !stamp->start.day;
}

}  // namespace derfolio::series
