// What the C++ peers share. `others.rs` describes their arguments and output.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <string>
#include <vector>

constexpr int kNet = 32;
constexpr int kSpans = kNet - 3;

inline double Height(int i, int j) { return std::sin(0.5 * i) * std::cos(0.4 * j); }

struct Vertex {
  std::array<float, 3> position;
  std::array<float, 3> normal;
};

// The samples of one axis, and the first of each span.
struct Samples {
  std::vector<double> parameters;
  std::vector<int> starts;

  explicit Samples(int side) : parameters(side), starts(kSpans + 1, side) {
    for (int index = side - 1; index >= 0; index--) {
      parameters[index] = static_cast<double>(kSpans) * index / (side - 1);
      starts[std::min(static_cast<int>(parameters[index]), kSpans - 1)] = index;
    }
  }
};

// `evaluate(samples, row_span, column_span, vertices)` fills one cell, which is how both peers are
// fastest.
template <typename Evaluate>
int Run(const std::vector<std::string>& arguments, Evaluate evaluate) {
  const int side = std::stoi(arguments.at(1));
  const Samples samples(side);
  std::vector<Vertex> vertices(static_cast<size_t>(side) * side);
  std::array<double, 3> times{};
  for (double& time : times) {
    const auto start = std::chrono::steady_clock::now();
    for (int cell = 0; cell < kSpans * kSpans; cell++) {
      evaluate(samples, cell / kSpans, cell % kSpans, vertices);
    }
    time = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
  std::sort(times.begin(), times.end());
  std::printf("%.9f\n", times[1]);
  if (arguments.size() > 2) {
    const auto bytes = static_cast<std::streamsize>(vertices.size() * sizeof(Vertex));
    std::ofstream(arguments[2], std::ios::binary)
        .write(reinterpret_cast<const char*>(vertices.data()), bytes);
  }
  return 0;
}
