#pragma once

#include <string_view>

/// Each feeds arbitrary bytes to a reader, which may accept or refuse them, and returns whether it
/// accepted. Any other exception escapes.
namespace derfolio::test {

bool fuzz_table(std::string_view bytes);
bool fuzz_time(std::string_view bytes);
/// Takes a whole zip archive, or else the parts of a workbook with a zero byte between them, so
/// that a fuzzer need not get past checksums.
bool fuzz_workbook(std::string_view bytes);

/// Takes only XML and JSON.
bool fuzz_records(std::string_view bytes);
/// Takes the TOML of a study.
bool fuzz_study(std::string_view bytes);

}  // namespace derfolio::test
