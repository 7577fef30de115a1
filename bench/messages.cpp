// What it costs to hand out a window, beside running it: mpirun -n 2 derfolio_messages STUDY
// [ASSET=SIZE]... Rank 1 answers every order at once, with results that it has worked out before.
#include "workflow/cluster/messages.hpp"

#include <fmt/format.h>
#include <tbb/global_control.h>

#include <iostream>

#include "derfolio/derfolio.hpp"
#include "mpi/link.hpp"

namespace derfolio::cluster {
namespace {

constexpr int rounds = 500;

double seconds_of(int times, const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  for (int i = 0; i < times; ++i) work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() / times;
}

void measure(Link& link, const Session& session, const Portfolio& portfolio, std::size_t windows) {
  const Order order{.inputs_sha256 = inputs_sha256(session.study()),
                    .job = {{0, {portfolio}, 0, windows}}};
  Letter answer;
  const double work = seconds_of(5, [&] {
    answer = Answer{run_job(session.evaluator(), order.job, {.slopes = true}, Monitor::none())};
  });
  const auto exchange = [&] {
    if (link.rank() == 0) link.send(1, encode(order));
    decode(next_message(link, Monitor::none()).bytes);
    if (link.rank() == 1) link.send(0, encode(answer));
  };
  exchange();
  const double round_trip = seconds_of(rounds, exchange);
  const std::string bytes = encode(answer);
  const double on_rank_0 = seconds_of(rounds, [&] { encode(order), decode(bytes); });
  if (link.rank() > 0) return;
  fmt::print(R"({{"windows": {}, "bytes": {}, "work": {}, "round_trip": {}, "on_rank_0": {}}}{})",
             windows, bytes.size(), work, round_trip, on_rank_0, '\n');
}

}  // namespace
}  // namespace derfolio::cluster

int main(int argc, char** argv) try {
  using namespace derfolio;
  const auto link = mpi::join_ranks();
  if (!link || link->ranks() != 2 || argc < 2)
    throw InputError("Run it on two ranks, with a study.");
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  const Session session(load_study(argv[1]));
  const Portfolio portfolio =
      make_portfolio(session.study(), std::vector<std::string>(argv + 2, argv + argc));
  const std::size_t all = session.study().grid.windows().size();
  for (const std::size_t windows : {std::size_t{1}, std::min<std::size_t>(32, all), all})
    cluster::measure(*link, session, portfolio, windows);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
