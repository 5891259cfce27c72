#include "core/heap.h"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

namespace denkai {

void tune_heap() {
  constexpr int mebibyte = 1 << 20;
  mallopt(M_MMAP_THRESHOLD, 32 * mebibyte);  // the most that it takes
  mallopt(M_TOP_PAD, 128 * mebibyte);
  mallopt(M_TRIM_THRESHOLD, 256 * mebibyte);

  // One large request makes the heap grow by its padding, which is only address space until used.
  char* const old_end = static_cast<char*>(sbrk(0));
  void* volatile request = std::malloc(mebibyte);
  std::free(request);
  char* const start = old_end + -reinterpret_cast<std::uintptr_t>(old_end) % getpagesize();
  char* const end = static_cast<char*>(sbrk(0));
  if (end > start) madvise(start, end - start, MADV_HUGEPAGE);
}

}  // namespace denkai
