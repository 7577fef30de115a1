#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <cstdio>
#include <exception>
#include <new>

#include "cli/arguments.hpp"
#include "mpi/link.hpp"

namespace derfolio::cli {
namespace {

constexpr int failed = 1;
constexpr int bad_input = 2;
constexpr int interrupted = 130;

void run_on_ranks(Link& link, const Invocation& invocation, Console& console) {
  Options options = invocation.options;
  if (link.rank() > 0) return serve(link, options.input, options.overrides);
  Cluster cluster(link);
  console.warn(cluster.check_inputs(load_study(options.input, options.overrides), console));
  options.cluster = &cluster;
  invocation.command(options, console);
}

int run(std::span<char*> arguments) {
  const auto invocation = parse_arguments(arguments);
  if (!invocation) return 0;
  const Options& options = invocation->options;
  const bool shares_work = invocation->command == run_optimize || invocation->command == run_sweep;
  const auto link = shares_work ? mpi::join_ranks() : nullptr;
  const int threads =
      options.threads > 0 ? static_cast<int>(options.threads) : tbb::info::default_concurrency();
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism,
                                  static_cast<std::size_t>(threads));
  Console console(options.quiet);
  tbb::task_arena(threads).execute([&] {
    link ? run_on_ranks(*link, *invocation, console) : invocation->command(options, console);
  });
  return console.stop_requested() ? interrupted : 0;
}

int report(const char* message, int status) {
  std::fputs("derfolio: ", stderr);
  std::fputs(message, stderr);
  std::fputs("\n", stderr);
  return status;
}

}  // namespace
}  // namespace derfolio::cli

int main(int argc, char** argv) {
  using namespace derfolio;
  try {
    return cli::run({argv, static_cast<std::size_t>(argc)});
  } catch (const InputError& error) {
    return cli::report(error.what(), cli::bad_input);
  } catch (const Interrupted& error) {
    return cli::report(error.what(), cli::interrupted);
  } catch (const std::bad_alloc&) {
    return cli::report("out of memory. Use fewer scenarios, days or threads.", cli::failed);
  } catch (const std::exception& error) {
    return cli::report(error.what(), cli::failed);
  }
}
