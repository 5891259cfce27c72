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
  prefer_huge_pages(old_end, static_cast<char*>(sbrk(0)) - old_end);
}

void prefer_huge_pages(void* start, std::size_t bytes) {
  constexpr std::size_t least = std::size_t{8} << 20U;
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(start) % getpagesize();
  if (bytes >= least) madvise(static_cast<char*>(start) + skipped, bytes - skipped, MADV_HUGEPAGE);
}

}  // namespace denkai
