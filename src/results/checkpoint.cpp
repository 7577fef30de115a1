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

}  // namespace

Checkpoint read_checkpoint(const std::filesystem::path& file, const Study& study) {
  const Archive archive = read_hdf5(file);
  if (const auto& command = archive.text("/command"); command != "optimize") {
    throw InputError(fmt::format("{}: this is a result of {}, and only optimize can be resumed.",
                                 file.string(), printable(command)));
  }
  if (const auto changes = changes_since(archive, study); !changes.empty()) {
    throw InputError(fmt::format(
        "{}: cannot resume, since the inputs differ: {}. Undo that, or start anew in another file.",
        file.string(), printable(join(changes, "; "))));
  }
  return {checkpoint_of(archive, study), backtests_of(archive, study)};
}

}  // namespace derfolio
