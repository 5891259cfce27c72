#pragma once

#include <cstddef>

namespace denkai {

/// Makes this process keep freed memory for the next step, in huge pages where the system has them.
/// Page faults otherwise take as long as a small solve. For a program's `main` to call, once.
void tune_heap();

/// For a large block that will all be used. Its pages then cost far fewer faults.
void prefer_huge_pages(void* start, std::size_t bytes);

}  // namespace denkai
