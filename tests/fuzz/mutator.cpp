// Changing bytes seldom turns one number in a text into another. So half of all mutations replace a
// number: by one that invites trouble, or by another of the text's, which makes things coincide.

#include <algorithm>
#include <array>
#include <cstdint>
#include <random>
#include <string>
#include <string_view>
#include <vector>

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

namespace {

constexpr std::array awkward{
    "0",         "1",      "-1",         "2",           "3",          "0.5",
    "1.0000001", "180",    "360",        "1e-9",        "1e9",        "1e-200",
    "1e308",     "-1e308", "2147483647", "-2147483648", "4294967296", "9223372036854775807",
    "nan",       "inf"};

std::vector<std::string_view> numbers_in(std::string_view text) {
  std::vector<std::string_view> numbers;
  for (std::size_t at = 0;
       (at = text.find_first_of("-0123456789", at)) != std::string_view::npos;) {
    numbers.push_back(text.substr(at, text.find_first_not_of("-+.e0123456789", at) - at));
    at += numbers.back().size();
  }
  return numbers;
}

}  // namespace

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t most, unsigned seed) {
  std::minstd_rand random(seed);
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  const std::vector<std::string_view> numbers = numbers_in(text);
  if (numbers.empty() || random() % 2 == 0) return LLVMFuzzerMutate(data, size, most);
  const auto any_of = [&](const auto& list) {
    return std::string_view(list[random() % list.size()]);
  };
  const std::string_view old = any_of(numbers);
  std::string changed(text);
  changed.replace(old.data() - text.data(), old.size(),
                  random() % 2 == 0 ? any_of(awkward) : any_of(numbers));
  changed.resize(std::min(changed.size(), most));
  std::ranges::copy(changed, data);
  return changed.size();
}
