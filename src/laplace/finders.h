// The searches for many modes, shared between threads.
#ifndef LCAR_LAPLACE_FINDERS_H_
#define LCAR_LAPLACE_FINDERS_H_

#include <array>

#include "laplace/mode.h"
#include "math/helper_thread.h"

namespace lcar {

// A large model has two workers, each with its own ModeFinder. It has them on any number
// of cores, since a mode's last digits depend on where its search began.
class Finders {
 public:
  using Job = std::function<void(int worker, ModeFinder& finder)>;

  // The first search starts from the fit to `eta`.
  Finders(const Model& model, const Vector& eta, int cores, Monitor& monitor);

  int workers() const { return workers_; }
  const Latent& latent() const { return finders_[0]->latent(); }

  // Runs a job once for each of the first few workers.
  void share(int workers, const Job& job);
  // ModeFinder::find() for each, in one run for each worker.
  Vector find(const std::vector<Hypers>& hypers);

 private:
  const Model& model_;
  Monitor& monitor_;
  std::array<std::unique_ptr<ModeFinder>, HelperThread::kWorkers> finders_;
  int workers_;
  HelperThread helper_;
  bool has_led_ = false;  // Whether the first worker's last search was made alone.
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_FINDERS_H_
