#pragma once

namespace denkai::geometry {

/// Where `label` stops being what it is at `from`, to the last digit. It differs at `to`.
template <class Label>
double bisect(double from, double to, const Label& label) {
  const auto first = label(from);
  for (int i = 0; i < 64; ++i) {
    const double middle = from + (to - from) / 2;
    if (middle == from || middle == to) break;
    (label(middle) == first ? from : to) = middle;
  }
  return from + (to - from) / 2;
}

}  // namespace denkai::geometry
