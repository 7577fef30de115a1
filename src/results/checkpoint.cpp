#include "derfolio/results/checkpoint.hpp"

#include <fmt/format.h>

#include <map>

#include "derfolio/core/text.hpp"
#include "derfolio/core/version.hpp"
#include "results/record_parts.hpp"

namespace derfolio {
namespace {

using Values = std::map<std::string, std::string>;

/// A key may hold ` = ` between quotation marks, so the first one outside them ends it.
Values settings_by_key(const std::vector<std::string>& lines) {
  Values values;
  for (const std::string& line : lines) {
    std::size_t end = 0;
    for (bool quoted = false; end < line.size() && (quoted || line[end] != ' '); ++end) {
      if (line[end] == '"') quoted = !quoted;
      if (line[end] == '\\') ++end;
    }
    values[line.substr(0, end)] = line.substr(std::min(line.size(), end + 3));
  }
  values.erase("search.generations");
  return values;
}

std::vector<std::string> changed_settings(const Archive& archive, const Study& study) {
  Values before = settings_by_key(archive.texts("/study/settings"));
  Values now = settings_by_key(study.provenance.settings);
  for (const auto& [key, value] : before) now.try_emplace(key, "not set");
  std::vector<std::string> changes;
  for (const auto& [key, value] : now) {
    const std::string& old = before.try_emplace(key, "not set").first->second;
    if (old != value) changes.push_back(fmt::format("{} was {} and is {}", key, old, value));
  }
  if (changes.empty() && archive.texts("/sizes/name") != pluck(study.sizes, &Size::name)) {
    changes.emplace_back("the order of the assets has changed");
  }
  return changes;
}

std::vector<std::string> changes_since(const Archive& archive, const Study& study) {
  std::vector<std::string> changes = changed_settings(archive, study);
  const auto& names = archive.texts("/inputs/name");
  const auto& hashes = archive.texts("/inputs/sha256");
  Values before;
  for (std::size_t i = 0; i < std::min(names.size(), hashes.size()); ++i)
    before[names[i]] = hashes[i];
  for (const InputFile& input : study.provenance.inputs) {
    if (before[input.name] != input.sha256)
      changes.push_back("the file " + input.name + " has changed");
    before.erase(input.name);
  }
  for (const auto& [name, hash] : before)
    changes.push_back("the file " + name + " is no longer read");
  if (const auto& old = archive.text("/study/program_version"); old != version()) {
    changes.push_back(fmt::format("derfolio was version {} and is {}", old, version()));
  }
  if (!archive.has("/search/best_fitness")) return changes;
  std::size_t done = archive.numbers("/search/best_fitness").size();
  if (archive.has("/fleet_stage/populations")) {
    done = std::max(done, archive.integers("/fleet_stage/populations").size() /
                              study.search.genetic.population);
  }
  if (study.search.genetic.generations < done) {
    changes.push_back(fmt::format("search.generations is {}, but {} are done already",
                                  study.search.genetic.generations, done));
  }
  return changes;
}

Archive read_result_of(const std::filesystem::path& file, std::string_view command) {
  Archive archive = read_hdf5(file);
  if (const auto& own = archive.text("/command"); own != command) {
    throw InputError(fmt::format("{}: this is a result of {}, and only {} can be resumed here.",
                                 file.string(), printable(own), command));
  }
  return archive;
}

void refuse_changes(const std::filesystem::path& file, const std::vector<std::string>& changes) {
  if (changes.empty()) return;
  throw InputError(fmt::format(
      "{}: cannot resume, since the inputs differ: {}. Undo that, or start anew in another file.",
      file.string(), printable(join(changes, "; "))));
}

}  // namespace

Checkpoint read_checkpoint(const std::filesystem::path& file, const Study& study) {
  const Archive archive = read_result_of(file, "optimize");
  refuse_changes(file, changes_since(archive, study));
  return {evaluations_of(archive, "/checkpoint/", study), backtests_of(archive, study)};
}

Outcome read_sweep(const std::filesystem::path& file, const std::vector<std::string>& names,
                   const std::function<Study(std::span<const double>)>& study_at) {
  const Archive archive = read_result_of(file, "sweep");
  if (const auto& varied = archive.texts("/sweep/names"); varied != names)
    refuse_changes(file, {"that sweep varied " + join(varied)});
  const std::size_t points = archive.texts("/evaluations/strategy").size();
  SweepRecord grid{names, Matrix(points, names.size())};
  std::ranges::copy(archive.numbers("/sweep/values", points * names.size()),
                    grid.values.values().begin());
  const auto best = static_cast<std::size_t>(archive.integers("/best/row", 1).front());
  if (best >= points) archive.refuse("/best/row");
  Outcome earlier{.command = "sweep", .study = study_at(grid.values.row(best)), .sweep = grid};
  refuse_changes(file, changes_since(archive, earlier.study));
  earlier.evaluations = evaluations_of(archive, "/evaluations/", earlier.study);
  return earlier;
}

}  // namespace derfolio
