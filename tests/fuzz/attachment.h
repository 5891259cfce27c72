#pragma once

#include <string_view>

namespace denkai::fuzz {

/// Sets the bytes of the one file that every path in a job leads to. It is held in memory, so no
/// input can make the fuzzer open anything else.
void attach(std::string_view bytes);

}  // namespace denkai::fuzz
