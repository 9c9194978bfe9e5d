#include "math/random.h"

#include <xoshiro.h>

#include <algorithm>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <cmath>

#include "math/pack_math.h"

namespace lcar {

// Calls the generator without its virtual dispatch, so that it is inlined.
struct Rng::Engine {
  using result_type = std::uint64_t;
  Engine(const std::uint64_t seed, const int stream) : generator(seed) {
    for (int i = 0; i < stream; ++i) generator.long_jump();
  }
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT64_MAX; }
  result_type operator()() { return generator.dqrng::xoshiro256plus::operator()(); }

  double uniform() {
    return (static_cast<double>(static_cast<std::int64_t>((*this)() >> 12U)) + 0.5) *
           0x1p-52;
  }

  dqrng::xoshiro256plus generator;
};

Rng::Rng(const std::uint64_t seed, const int stream)
    : engine_(std::make_unique<Engine>(seed, stream)),
      normals_(RandomPool::Kind::kNormal, (*engine_)()),
      uniforms_(RandomPool::Kind::kUniform, (*engine_)()) {}

Rng::~Rng() = default;

// erfc is accurate in the upper tail, so the lower one is reflected.
double normal_mass(const double lower, const double upper) {
  if (upper < 0) return normal_mass(-upper, -lower);
  return (std::erfc(lower / std::sqrt(2)) - std::erfc(upper / std::sqrt(2))) / 2;
}

// Inverts the distribution function by bisection.
double Rng::normal_between(const double lower, const double upper) {
  const double target = uniform() * normal_mass(lower, upper);
  double low = std::max(lower, -40.0);
  double high = std::min(upper, 40.0);
  for (int step = 0; step < 56; ++step) {
    const double middle = (low + high) / 2;
    (normal_mass(lower, middle) < target ? low : high) = middle;
  }
  return (low + high) / 2;
}

double Rng::uniform() { return engine_->uniform(); }

double Rng::normal() { return boost::random::normal_distribution<double>()(*engine_); }

double Rng::exponential() {
  return boost::random::exponential_distribution<double>()(*engine_);
}

// Gamma(shape + 1) by Marsaglia & Tsang (2000), times U^(1 / shape). All the first
// proposals are made together, and the few that are refused are then replaced.
Vector Rng::gammas(const Vector& shape) {
  const auto propose = [](const auto& d, const auto& z, const auto& u) LCAR_INLINE {
    const auto root = 1.0 + z * packed::inverse_root(9.0 * d);
    const auto v = if_below(1e-50, root, root * root * root, 1e-150);
    const auto bound = 0.5 * z * z + d * (1.0 - v + packed::log_of_normal(v));
    return if_below(packed::log_of_normal(u), bound, d * v, 0.0);
  };
  Vector result(shape.size());
  for (Index first = 0; first < shape.size(); first += RandomPool::kMost) {
    const int size =
        static_cast<int>(std::min<Index>(shape.size() - first, RandomPool::kMost));
    const double* const own = shape.data() + first;
    double* const out = result.data() + first;
    const auto fill = [&](const int from, const int many) {
      for_packs(many,
                [propose, own = own + from, out = out + from, z = take_normals(many),
                 u = take_uniforms(many)](const auto at) LCAR_INLINE {
                  at.put(out, propose(at(own) + 2.0 / 3, at(z), at(u)));
                });
    };
    fill(0, size);
    for (int i = 0; i < size; ++i) {
      while (out[i] == 0) fill(i, 1);
    }
    for_packs(size, [own, out, u = take_uniforms(size)](const auto at) LCAR_INLINE {
      at.put(out, at(out) * packed::exp(packed::log_of_normal(at(u)) / at(own)));
    });
  }
  return result;
}

// One pass, each index taking over from those before by its share of the weight so far.
// Weights that are lost in rounding are skipped.
int Rng::categorical(const ConstVectorRef& log_weight) {
  constexpr double kNegligible = -37;
  int chosen = 0;
  const double top = log_weight.maxCoeff(&chosen);
  const int likeliest = chosen;
  double total = 1;
  for (int k = 0; k < log_weight.size(); ++k) {
    if (k == likeliest || !(log_weight[k] - top > kNegligible)) continue;
    const double weight = std::exp(log_weight[k] - top);
    total += weight;
    if (uniform() * total < weight) chosen = k;
  }
  return chosen;
}

void Rng::fill_normal(VectorRef out) {
  for (Index first = 0; first < out.size(); first += RandomPool::kMost) {
    const int size =
        static_cast<int>(std::min<Index>(out.size() - first, RandomPool::kMost));
    std::copy_n(take_normals(size), size, out.data() + first);
  }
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
