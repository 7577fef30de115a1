// The XML of the ENTSO-E API. A series has periods, and a period has points, which are numbered
// from its start. Under the curve type A03, a point holds until the next one.
#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <set>

#include "derfolio/core/text.hpp"
#include "series/package.hpp"
#include "series/records.hpp"
#include "series/scanner.hpp"
#include "series/stamp.hpp"

namespace derfolio::series {
namespace {

std::string_view text_in(pugi::xml_node parent, std::string_view name) {
  return trim(child_named(parent, name).child_value());
}

/// Such as `PT15M` or `PT1H`.
std::optional<Minutes> parse_resolution(std::string_view text) {
  Scanner scanner(text);
  if (!scanner.skip("PT")) return {};
  const int count = value_of(scanner.digits().substr(0, 4));
  if (count == 0 || (scanner.rest() != "M" && scanner.rest() != "H")) return {};
  return Minutes(scanner.rest() == "H" ? 60 * count : count);
}

std::optional<Instant> parse_instant(std::string_view text) {
  const auto stamp = parse_stamp(text);
  if (!stamp || !stamp->start.day || !stamp->start.clock || !stamp->start.offset) return {};
  const auto date = stamp->start.day->date(DateOrder::day_first);
  if (!date) return {};
  return Instant(date->time_since_epoch()) + *stamp->start.clock - *stamp->start.offset;
}

/// What follows a value's name in its heading.
std::string unit_suffix(pugi::xml_node series, std::string_view field) {
  const auto spelt = [](std::string_view code) { return code == "MAW" ? "MW" : code; };
  if (field.ends_with("amount")) {
    const auto per = text_in(series, "price_Measure_Unit.name");
    const auto currency = text_in(series, "currency_Unit.name");
    return currency.empty() ? ""
                            : fmt::format(" [{}/{}]", currency, per.empty() ? "MWH" : spelt(per));
  }
  const auto unit = text_in(series, "quantity_Measure_Unit.name");
  return field.ends_with("uantity") && !unit.empty() ? fmt::format(" [{}]", spelt(unit)) : "";
}

/// Writes one row for each interval of a document.
class MarketDocument {
 public:
  MarketDocument(Cells empty, std::string_view xml)
      : place_(empty.origin),
        sheet_(std::move(empty)),
        lines_(xml),
        rows_left_(40'000 + xml.size()) {}

  void add_series(pugi::xml_node series) {
    for (const auto period : series.children()) {
      if (!is_named(period, "Period")) continue;
      Period& added = periods_.emplace_back(Period{period});
      for (const RecordField& field : fields_of(series, period.name())) {
        if (field.name != "mRID" && field.name != "curveType" &&
            !field.name.ends_with("codingScheme"))
          added.labels.emplace(field.name, field.text);
      }
      added.labels.emplace("resolution", text_in(period, "resolution"));
    }
  }

  Cells finish() && {
    if (periods_.empty())
      throw InputError(
          place_ +
          ": the document holds no period with points. Check the request that it answers.");
    std::set<std::string> varying;
    for (const Period& period : periods_) {
      const auto& first = periods_.front().labels;
      std::vector<std::pair<std::string, std::string_view>> differing;
      std::ranges::set_symmetric_difference(first, period.labels, std::back_inserter(differing));
      for (const auto& [name, text] : differing) varying.insert(name);
    }
    for (const Period& period : periods_) add_period(period.element, labels_of(period, varying));
    return std::move(sheet_).finish();
  }

 private:
  /// A period, with what its series says of it.
  struct Period {
    pugi::xml_node element;
    std::map<std::string, std::string_view> labels = {};
  };

  std::string_view kept(std::string text) { return texts_.emplace_back(std::move(text)); }

  /// A number that tells two series apart must not pass for a value.
  std::vector<RecordField> labels_of(const Period& period, const std::set<std::string>& names) {
    std::vector<RecordField> labels;
    for (const std::string& name : names) {
      const auto found = period.labels.find(name);
      const std::string_view text = found == period.labels.end() ? "absent" : found->second;
      labels.push_back({name, parse_number(text) ? kept(fmt::format("no. {}", text)) : text});
    }
    return labels;
  }

  [[noreturn]] void refuse(pugi::xml_node element, std::string_view problem) {
    throw InputError(fmt::format("{}:{}: {}.", place_, lines_.line_of(element), problem));
  }

  std::map<long, pugi::xml_node> points_of(pugi::xml_node period, long count) {
    std::map<long, pugi::xml_node> points;
    for (const auto point : period.children()) {
      if (!is_named(point, "Point")) continue;
      const long position = child_named(point, "position").text().as_int();
      if (position < 1 || position > count || !points.emplace(position, point).second)
        refuse(point, fmt::format("the position {} is repeated, or lies outside the {} of its "
                                  "period. Download the file again",
                                  position, count));
    }
    return points;
  }

  void add_period(pugi::xml_node period, const std::vector<RecordField>& labels) {
    const auto interval = child_named(period, "timeInterval");
    const auto start = parse_instant(text_in(interval, "start"));
    const auto end = parse_instant(text_in(interval, "end"));
    const auto step = parse_resolution(text_in(period, "resolution"));
    if (!start || !end || !step)
      refuse(period,
             "a period needs a timeInterval, and a resolution of minutes or hours such as PT15M. "
             "Request the data at such a resolution");
    const long count = (*end - *start) / *step;
    if (std::cmp_greater(count, rows_left_))
      refuse(period, "the period is far longer than its points can fill. Look for a mistyped year");
    rows_left_ -= static_cast<std::size_t>(count);
    const bool repeats = text_in(period.parent(), "curveType") == "A03";
    const auto points = points_of(period, count);
    for (auto point = points.begin(); point != points.end(); ++point) {
      std::vector<RecordField> row{{"start"}, {"end"}};
      for (RecordField& field : fields_of(point->second, "position")) {
        field.name += unit_suffix(period.parent(), field.name);
        field.typed = parse_number(trim(field.text)).has_value();
        row.push_back(std::move(field));
      }
      row.insert(row.end(), labels.begin(), labels.end());
      const long next = std::next(point) == points.end() ? count + 1 : std::next(point)->first;
      const std::size_t line = lines_.line_of(point->second);
      for (long at = point->first; at < (repeats ? next : point->first + 1); ++at) {
        row[0].text = kept(format_utc(*start + (at - 1) * *step));
        row[1].text = kept(format_utc(*start + at * *step));
        sheet_.add(row, line);
      }
    }
  }

  std::string place_;
  RecordSheet sheet_;
  LineFinder lines_;
  std::size_t rows_left_;
  std::vector<Period> periods_;
  std::deque<std::string> texts_;
};

}  // namespace

Cells read_market_document(pugi::xml_node root, Cells empty, std::string_view xml) {
  if (is_named(root, "Acknowledgement_MarketDocument")) {
    throw empty.error(fmt::format("ENTSO-E has answered without data: {}. Correct the request",
                                  in_quotes(text_in(child_named(root, "Reason"), "text"))));
  }
  empty.facts.emplace_back("record", "the points of an ENTSO-E document");
  MarketDocument document(std::move(empty), xml);
  for (const auto series : root.children()) {
    if (is_named(series, "TimeSeries")) document.add_series(series);
  }
  return std::move(document).finish();
}

}  // namespace derfolio::series
