#include "bench/machine.h"

#include <algorithm>
#include <chrono>
#include <cstring>
#include <vector>

#include "core/heap.h"

namespace denkai::bench {
namespace {

/// Independent sums, enough to hide the latency of two pipes.
constexpr int chains = 12;
constexpr int rounds = 100'000;
/// One core draws more from memory by several streams than by one.
constexpr std::size_t streams = 4;
constexpr std::size_t stream_length = std::size_t{1} << 25U;

/// They keep the compiler from working out a loop's result, or from dropping it.
volatile double opaque = 0.5;
volatile double sink = 0;

[[gnu::always_inline]] inline void keep(const void* lanes, int width) {
  for (int k = 0; k < width; ++k) sink = static_cast<const double*>(lanes)[k];
}

template <int width>
[[gnu::always_inline]] inline void multiply_and_add() {
  using Lanes [[gnu::vector_size(8 * width)]] = double;
  const Lanes factor = opaque + Lanes{};
  Lanes sums[chains];  // NOLINT(modernize-avoid-c-arrays): std::array would lose the attribute
  for (Lanes& sum : sums) sum = opaque + Lanes{};
  for (int round = 0; round < rounds; ++round) {
#pragma GCC unroll chains
    for (Lanes& sum : sums) sum = sum * factor + factor;
  }
  Lanes total{};
  for (const Lanes& sum : sums) total += sum;
  keep(&total, width);
}

template <int width>
[[gnu::always_inline]] inline void read(const double* numbers) {
  using Lanes [[gnu::vector_size(8 * width)]] = double;
  Lanes total{};
  for (std::size_t i = 0; i < stream_length; i += width) {
    Lanes sum{};
    for (std::size_t stream = 0; stream < streams; ++stream) {
      Lanes part;
      std::memcpy(&part, numbers + stream * stream_length + i, sizeof part);
      sum += part;
    }
    total += sum;
  }
  keep(&total, width);
}

Peak measure(int lanes, void (*computing)(), void (*reading)(const double*)) {
  std::vector<double> numbers;
  numbers.reserve(streams * stream_length);
  const std::size_t bytes = numbers.capacity() * sizeof(double);
  prefer_huge_pages(numbers.data(), bytes);
  numbers.assign(streams * stream_length, 1);
  return {lanes, 2.0 * lanes * chains * rounds / seconds_for(computing),
          static_cast<double>(bytes) / seconds_for([&] { reading(numbers.data()); })};
}

#ifdef __x86_64__
[[gnu::target("avx512f")]] void multiply_eights() { multiply_and_add<8>(); }
[[gnu::target("avx512f")]] void read_eights(const double* numbers) { read<8>(numbers); }
[[gnu::target("avx2,fma")]] void multiply_fours() { multiply_and_add<4>(); }
[[gnu::target("avx2,fma")]] void read_fours(const double* numbers) { read<4>(numbers); }
#endif
void multiply_twos() { multiply_and_add<2>(); }
void read_twos(const double* numbers) { read<2>(numbers); }

}  // namespace

double seconds_for(const std::function<void()>& work, const std::function<void()>& prepare) {
  using Clock = std::chrono::steady_clock;
  constexpr std::size_t least_calls = 5;
  const Clock::time_point end = Clock::now() + std::chrono::milliseconds(500);
  std::vector<std::chrono::duration<double>> times;
  while (times.size() < least_calls || Clock::now() < end) {
    prepare();
    const Clock::time_point start = Clock::now();
    work();
    times.emplace_back(Clock::now() - start);
  }
  std::ranges::sort(times);
  return times[times.size() / 2].count();
}

Peak measure_peak() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) return measure(8, multiply_eights, read_eights);
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return measure(4, multiply_fours, read_fours);
#endif
  return measure(2, multiply_twos, read_twos);
}

}  // namespace denkai::bench
