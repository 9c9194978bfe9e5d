#include "math/random.h"

#include <xoshiro.h>

#include <boost/random/exponential_distribution.hpp>
#include <boost/random/normal_distribution.hpp>

namespace lcar {

// Final, so that the generator's virtual calls are inlined.
struct Rng::Engine final : dqrng::xoshiro256plus {
  explicit Engine(const std::uint64_t seed) : dqrng::xoshiro256plus(seed) {}
};

Rng::Rng(const std::uint64_t seed, const int stream)
    : engine_(std::make_unique<Engine>(seed)) {
  for (int i = 0; i < stream; ++i) engine_->long_jump();
}

Rng::~Rng() = default;

double Rng::uniform() {
  return (static_cast<double>((*engine_)() >> 12U) + 0.5) * 0x1p-52;
}

double Rng::normal() { return boost::random::normal_distribution<double>()(*engine_); }

double Rng::exponential() {
  return boost::random::exponential_distribution<double>()(*engine_);
}

void Rng::fill_normal(VectorRef out) {
  for (Index i = 0; i < out.size(); ++i) out[i] = normal();
}

void Rng::fill_exponential(VectorRef out) {
  for (Index i = 0; i < out.size(); ++i) out[i] = exponential();
}

Vector Rng::normals(const Index size) {
  Vector out(size);
  fill_normal(out);
  return out;
}

Matrix Rng::normals(const Index rows, const Index columns) {
  Matrix out(rows, columns);
  fill_normal(Eigen::Map<Vector>(out.data(), out.size()));
  return out;
}

}  // namespace lcar
