#include "series/publisher.hpp"

#include <algorithm>

#include "series/words.hpp"

namespace derfolio::series {

const Publisher* publisher_of(std::string_view headings_and_notes) {
  constexpr auto day_first = DateOrder::day_first;
  static const std::vector<Publisher> publishers{
      {.name = "PVGIS", .marks = {"PVGIS", "H_sun"}, .zone = "UTC", .stamps_inside_hour = true},
      {.name = "Renewables.ninja",
       .marks = {"Renewables.ninja", "local_time electricity"},
       .zone = "UTC"},
      {.name = "DWD",
       .marks = {"MESS_DATUM"},
       .zone = "UTC",
       .units = {{" f ", "m/s"}, {" ff_10 ", "m/s"}}},
      {.name = "Open Power System Data",
       .marks = {"utc_timestamp"},
       .zone = "UTC",
       .units = {{"_profile", "per unit"},
                 {"_load_", "MW"},
                 {"_generation_", "MW"},
                 {"_capacity", "MW"}}},
      {.name = "ENTSO-E", .marks = {"MTU ("}, .date_order = day_first},
      {.name = "OMIE",
       .marks = {"MARGINALPDBC", "MARGINALPIBC"},
       .zone = "Europe/Madrid",
       .units = {{"field", "EUR/MWh"}},
       .labels = {{"field 5", "Portugal"}, {"field 6", "Spain"}}},
      {.name = "OMIE",
       .marks = {"OMIE -", "OMEL -"},
       .zone = "Europe/Madrid",
       .date_order = day_first},
      {.name = "GME",
       .marks = {" PUN "},
       .zone = "Europe/Rome",
       .date_order = day_first,
       .units = {{" ", "EUR/MWh"}}},
      {.name = "Nord Pool", .marks = {"Elspot"}, .zone = "Europe/Berlin", .date_order = day_first},
      {.name = "Elia",
       .marks = {"Resolution code"},
       .zone = "Europe/Brussels",
       .units = {{"measured", "MW"},
                 {"forecast", "MW"},
                 {" p10", "MW"},
                 {" p90", "MW"},
                 {"capacity", "MW"}}},
      {.name = "regelleistung.net",
       .marks = {"TYPE_OF_RESERVES", "SETTLEMENTCAPACITY_PRICE"},
       .zone = "Europe/Berlin"},
      {.name = "SMARD",
       .marks = {"SMARD.de", "Originalauflösungen", "Berechnete Auflösungen",
                 "Original resolutions", "Calculated resolutions", "Date Time of day"},
       .zone = "Europe/Berlin"},
  };
  const std::string text = plain(headings_and_notes);
  const auto found = std::ranges::find_if(publishers, [&](const Publisher& publisher) {
    return std::ranges::any_of(publisher.marks, [&](std::string_view mark) {
      return text.find(plain(mark)) != std::string_view::npos;
    });
  });
  return found == publishers.end() ? nullptr : &*found;
}

}  // namespace derfolio::series
