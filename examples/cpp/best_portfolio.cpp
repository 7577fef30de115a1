// Searches a study and prints the winner: best_portfolio STUDY [KEY=VALUE]...
#include <derfolio/derfolio.hpp>
#include <iomanip>
#include <iostream>

int main(int argc, char** argv) try {
  if (argc < 2) throw derfolio::InputError("Name a study file.");
  const std::vector<std::string> overrides(argv + 2, argv + argc);
  const derfolio::Session session(derfolio::load_study(argv[1], overrides));
  const derfolio::Outcome outcome = derfolio::optimize(session);
  const derfolio::Evaluation& best = outcome.evaluations[outcome.best()];
  std::cout << derfolio::describe(outcome.study, best.portfolio) << "\nfitness "
            << std::setprecision(17) << best.fitness << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
