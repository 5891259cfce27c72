#pragma once

namespace denkai {

/// Makes this process keep freed memory for the next step, in huge pages where the system has them.
/// Page faults otherwise take as long as a small solve. For a program's `main` to call, once.
void tune_heap();

}  // namespace denkai
