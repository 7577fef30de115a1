#include "results/stored.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "derfolio/score/evaluation.hpp"

namespace derfolio {

StoredTable::StoredTable(const Archive& result, const std::string& path)
    : values_(result.numbers(path)) {
  const Dataset::Shape& shape = result.at(path).shape;
  if (shape.size() != 2 || shape[1] == 0) result.refuse(path);
  cols_ = shape[1];
}

std::vector<StoredTrack> stored_tracks(const Archive& result) {
  const std::string group = "/best/dispatch/";
  const std::size_t steps = result.numbers("/best/bid_mw").size();
  std::vector<StoredTrack> tracks;
  const auto add = [&](const std::string& key, const std::string& name) {
    tracks.push_back({key, name, StoredTable(result, group + key)});
    const StoredTable& values = tracks.back().values;
    if (values.rows() != steps || values.cols() != tracks.front().values.cols())
      result.refuse(group + key);
  };
  if (result.has(group + "track_paths")) {
    const auto& keys = result.texts(group + "track_paths");
    const auto& names = result.texts(group + "track_names", keys.size());
    if (keys.empty()) result.refuse(group + "track_paths");
    for (std::size_t i = 0; i < keys.size(); ++i) add(keys[i], names[i]);
    return tracks;
  }
  // A file without that list can hold only these.
  for (const char* key :
       {"price_eur_per_mwh", "output_mw", "curtailed_mw", "surplus_mw", "shortfall_mw"})
    add(key, key);
  for (const Product& product : products) {
    for (const char* part : {"eur_per_mwh", "offered_mw", "accepted_mw", "called_mw"}) {
      const std::string key = fmt::format("{}_{}", product.name, part);
      if (result.has(group + key)) add(key, key);
    }
  }
  const auto& assets = result.texts(group + "asset_names");
  for (std::size_t i = 0; i < assets.size(); ++i) {
    const std::string folder = fmt::format("assets/{}/", i);
    const bool generates = result.has(fmt::format("{}{}power_mw", group, folder));
    using Keys = std::vector<std::string>;
    for (const std::string& key :
         generates ? Keys{"power_mw"} : Keys{"charge_mw", "discharge_mw", "level_mwh"}) {
      add(folder + key, fmt::format("{}.{}", assets[i], key));
    }
  }
  return tracks;
}

void check_complete(const Archive& result) {
  for (const char* path :
       {"/command", "/warnings", "/genes", "/study/name", "/study/settings", "/study/alpha",
        "/study/objective", "/inputs/name", "/inputs/sha256", "/series/key", "/pareto/objectives",
        "/best/portfolio", "/sizes/unit", "/sizes/type", "/sizes/flexible"}) {
    if (!result.has(path)) result.refuse(path);
  }
  const std::size_t rows = result.numbers("/evaluations/fitness").size();
  for (const Figure& figure : figures) {
    const std::string name = figure.name;
    if (result.numbers("/evaluations/" + name).size() != rows)
      result.refuse("/evaluations/" + name);
    if (!result.has("/best/" + name)) result.refuse("/best/" + name);
  }
  const auto check_table = [&](const std::string& path, const std::string& names) {
    const StoredTable table(result, path);
    if (table.rows() != rows || table.cols() != result.texts(names).size()) result.refuse(path);
  };
  check_table("/evaluations/portfolio", "/sizes/name");
  if (result.has("/sweep/names")) check_table("/sweep/values", "/sweep/names");
  for (const char* path : {"/front", "/best/row", "/pareto/knee"}) {
    const auto is_row = [&](std::int64_t row) { return row >= 0 && std::cmp_less(row, rows); };
    if (!std::ranges::all_of(result.integers(path), is_row)) result.refuse(path);
  }
}

}  // namespace derfolio
