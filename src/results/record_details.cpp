#include <fmt/core.h>

#include <utility>

#include "results/dispatch.hpp"
#include "results/record_parts.hpp"

namespace derfolio {
namespace {

/// An asset's name is the user's text, so it is never part of a path. Its tracks are numbered.
std::string path_of(const std::string& track, std::vector<std::string>& assets) {
  const std::size_t dot = track.rfind('.');
  if (dot == std::string::npos) return "/best/dispatch/" + track;
  if (assets.empty() || assets.back() != track.substr(0, dot))
    assets.push_back(track.substr(0, dot));
  return fmt::format("/best/dispatch/assets/{}/{}", assets.size() - 1, track.substr(dot + 1));
}

void record_dispatch(Archive& archive, const TimeGrid& grid, std::span<const Plan> plans) {
  const auto layout = tracks_of(plans.front());
  std::vector<Dataset::Numbers> columns(layout.size());
  Dataset::Numbers bids;
  for (const Plan& plan : plans) {
    bids.insert(bids.end(), plan.schedule.bid_mw.begin(), plan.schedule.bid_mw.end());
    const auto tracks = tracks_of(plan);
    for (std::size_t i = 0; i < tracks.size(); ++i) {
      const auto values = tracks[i].values.values();
      columns[i].reserve(grid.steps() * plan.window.scenarios());
      columns[i].insert(columns[i].end(), values.begin(), values.end());
    }
  }
  archive.put("/best/bid_mw", bids, "MW");
  std::vector<std::string> assets;
  for (std::size_t i = 0; i < layout.size(); ++i) {
    archive.put(path_of(layout[i].name, assets),
                {std::move(columns[i]), {grid.steps(), layout[i].values.cols()}, layout[i].unit});
  }
  archive.put("/best/dispatch/asset_names", assets, "text");
}

}  // namespace

void record_details(Archive& archive, const Study& study, const Details& details) {
  Dataset::Integers times;
  for (std::size_t t = 0; t < study.grid.steps(); ++t) {
    times.push_back(study.grid.time(t).time_since_epoch().count());
  }
  archive.put("/best/time", times, "seconds since 1970-01-01T00:00:00Z");
  record_dispatch(archive, study.grid, details.plans);
  record_evaluation(archive, "/baseline", study, details.baseline);
}

}  // namespace derfolio
