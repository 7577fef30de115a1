# A project of its own, against an installed derfolio.
cmake_minimum_required(VERSION 3.22)
project(best_portfolio LANGUAGES CXX)

find_package(derfolio 0.1 REQUIRED)
add_executable(best_portfolio best_portfolio.cpp)
target_link_libraries(best_portfolio PRIVATE derfolio::derfolio)
