// Runs the core without R, for tools/platforms.sh. It checks that exceptions cross
// threads, fits a few models, and prints a line for each parameter's posterior mean and
// variance: a name, the estimate, and its Monte Carlo standard error. It prints some
// results of an elicitation in the same form.
#include <cmath>
#include <cstdio>
#include <limits>
#include <new>
#include <stdexcept>
#include <string>
#include <system_error>

#ifdef __GLIBC__
#include <pthread.h>
#endif

#include "elicit/elicit.h"
#include "laplace/approximation.h"
#include "math/helper_thread.h"
#include "mcmc/sampler.h"

namespace lcar {
namespace {

constexpr int kSide = 8;  // Of the square lattice.
constexpr int kAreas = kSide * kSide;
constexpr int kChains = 2;
constexpr int kDraws = 10000;  // In each chain.
constexpr int kBatches = 50;   // In each chain, for the standard errors.

void ignore_progress(std::int64_t /*done*/) {}

template <typename Exception>
void expect_exception(const std::string& source, const std::function<void()>& work) {
  try {
    work();
  } catch (const Exception&) {
    return;
  }
  throw std::logic_error("No exception arrived from " + source + ".");
}

void exhaust_memory() {
  Vector values = Vector::Ones(1000);
  values.resize(std::numeric_limits<Index>::max());
}

void throw_in_task() {
  const Task task = [](const int index, Monitor& /*monitor*/) {
    if (index == 1) exhaust_memory();
  };
  run_tasks(2, 2, task, ignore_progress);
}

void throw_on_helper() {
  HelperThread helper(1, 2);
  std::atomic<bool> taken{false};
  const HelperThread::Job job = [&](int /*item*/, int /*worker*/) {
    taken = true;
    exhaust_memory();
  };
  helper.share(job, [&] {
    helper.offer(0);
    while (!taken) std::this_thread::yield();
  });
}

void check_exceptions() {
  expect_exception<std::bad_alloc>("a task", throw_in_task);
  expect_exception<std::bad_alloc>("the helper thread", throw_on_helper);
#ifdef __GLIBC__
  // No thread can start while the default stack is larger than the address space.
  pthread_attr_t usual;
  pthread_attr_t huge;
  pthread_getattr_default_np(&usual);
  pthread_attr_init(&huge);
  pthread_attr_setstacksize(&huge, std::size_t{1} << 60);
  pthread_setattr_default_np(&huge);
  expect_exception<std::system_error>("starting a task", throw_in_task);
  expect_exception<std::system_error>("starting the helper thread", throw_on_helper);
  pthread_setattr_default_np(&usual);
  pthread_attr_destroy(&huge);
  pthread_attr_destroy(&usual);
#endif
}

Graph lattice(const int side) {
  Graph graph;
  graph.size = side * side;
  for (int area = 0; area < graph.size; ++area) {
    if ((area + 1) % side != 0) graph.edges.push_back({area, area + 1});
    if (area + side < graph.size) graph.edges.push_back({area, area + side});
  }
  return graph;
}

// Two counts for each area, with a covariate, a smooth pattern and irregular noise, and a
// Leroux field.
ModelSpec leroux_model(const std::string& family) {
  constexpr int kRows = 2 * kAreas;
  constexpr double kExpected = 40;
  TermSpec field;
  field.name = "field";
  field.structure.name = "leroux";
  field.structure.graph = lattice(kSide);
  field.effects = kAreas;
  field.level = Vector::Unit(2, 0);
  field.variance_prior = {VariancePrior::Kind::kInverseGamma, 1, 0.01};

  ModelSpec spec;
  spec.x = Matrix::Ones(kRows, 2);
  spec.response.y.resize(kRows);
  for (int row = 0; row < kRows; ++row) {
    const int area = row % kAreas;
    const int east = area % kSide;
    const int north = area / kSide;
    const double pattern = 0.3 * std::sin(0.7 * east) + 0.3 * std::cos(0.6 * north) +
                           0.2 * std::sin(area * area);
    const double noise = 0.35 * std::sin(3 * row * row + 1);
    spec.x(row, 1) = std::cos(2.4 * row);
    spec.response.y[row] =
        std::round(kExpected * std::exp(0.2 * spec.x(row, 1) + pattern + noise));
    field.node.push_back(area);
  }
  spec.response.family = family;
  spec.response.upper = spec.response.y;
  spec.response.trials = Vector::Ones(kRows);
  spec.response.offset = Vector::Constant(kRows, std::log(kExpected));
  spec.dispersion_prior = {VariancePrior::Kind::kInverseGamma, 2, 0.1};
  spec.prior = {Vector::Zero(2), Matrix::Identity(2, 2)};
  spec.terms.push_back(field);
  return spec;
}

ModelSpec bym2_model() {
  ModelSpec spec = leroux_model("poisson");
  TermSpec& field = spec.terms[0];
  field.structure.name = "intrinsic";
  field.structure.settings["scaled"] = Vector::Ones(1);
  field.nugget = Nugget::kShared;
  field.variance_prior = {VariancePrior::Kind::kPenalised, 1, 0.01};
  return spec;
}

// `values` holds one chain after another. The standard error is that of batch means.
void print_mean(const std::string& name, const Vector& values) {
  constexpr int kAll = kChains * kBatches;
  const Vector batches =
      Eigen::Map<const Matrix>(values.data(), kDraws / kBatches, kAll).colwise().mean();
  const double mean = batches.mean();
  const double variance = (batches.array() - mean).square().sum() / (kAll - 1);
  std::printf("%s %.9g %.9g\n", name.c_str(), mean, std::sqrt(variance / kAll));
}

void print_posterior(const std::string& model, const std::vector<const Draws*>& chains) {
  const std::vector<DrawBlock>& blocks = chains[0]->parameters();
  for (int b = 0; b < count(blocks); ++b) {
    for (int k = 0; k < blocks[b].width; ++k) {
      Vector values(kChains * kDraws);
      for (int c = 0; c < kChains; ++c) {
        values.segment(c * kDraws, kDraws) = chains[c]->parameters()[b].table().row(k);
      }
      std::string name = model;
      name.append("/").append(blocks[b].name).append("/").append(std::to_string(k + 1));
      print_mean(name + "/mean", values);
      print_mean(name + "/variance", (values.array() - values.mean()).square());
    }
  }
}

SamplerSettings settings() {
  SamplerSettings result;
  result.seed = 1;
  result.chains = kChains;
  result.threads = 2;
  result.warmup = 500;
  return result;
}

void fit_by_mcmc(const std::string& name, const ModelSpec& spec) {
  Monitor monitor;
  const Model model(spec, monitor);
  Sampler sampler(model, settings());
  sampler.extend(kDraws, ignore_progress);
  print_posterior(name, sampler.draws());
}

void fit_by_laplace(const std::string& name, const ModelSpec& spec) {
  Monitor monitor;
  const Model model(spec, monitor);
  // The summary is the two coefficients and the field's level.
  const Approximation fit =
      approximate(model, settings(), kDraws, Matrix::Identity(3, 2), 2, monitor);
  std::vector<const Draws*> chains;
  chains.reserve(kChains);
  for (const Draws& chain : fit.chains) chains.push_back(&chain);
  print_posterior(name, chains);
}

// The map is large enough for the helper thread to share the work. Nothing is random, so
// the standard error that is printed only allows for rounding.
void order_edges() {
  const Graph graph = lattice(50);
  Matrix history(graph.size, 1);
  for (int area = 0; area < graph.size; ++area) history(area, 0) = std::sin(area * area);
  Monitor monitor;
  const Elicitation result =
      elicit(graph, history, Matrix::Ones(graph.size, 1), 0.001, 2, monitor);
  for (int removed = 0; removed < count(result.log_det); removed += 1000) {
    std::printf("elicitation/log_det/%d %.12g 1e-5\n", removed, result.log_det[removed]);
  }
}

}  // namespace
}  // namespace lcar

int main() {
  try {
    lcar::check_exceptions();
    lcar::fit_by_mcmc("leroux", lcar::leroux_model("poisson"));
    lcar::fit_by_mcmc("bym2", lcar::bym2_model());
    lcar::fit_by_mcmc("negative_binomial", lcar::leroux_model("negative_binomial"));
    lcar::fit_by_laplace("laplace", lcar::leroux_model("poisson"));
    lcar::order_edges();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
