// Running the core on threads, while R's own thread watches for an interrupt.
#include "bindings/convert.h"

namespace lcar {

Poll poll_r(const Rcpp::Function& progress) {
  return [&progress](const std::int64_t done) {
    Rcpp::checkUserInterrupt();
    progress(static_cast<double>(done));
  };
}

void run_polled(const Rcpp::Function& progress,
                const std::function<void(Monitor&)>& work) {
  run_tasks(
      1, 1, [&](int /*index*/, Monitor& monitor) { work(monitor); }, poll_r(progress));
}

void sample_under_review(ChainRunner& sampler, const Rcpp::List& settings,
                         const Rcpp::Function& progress,
                         const std::function<SEXP()>& review) {
  for (int done = 0, total = Rcpp::as<int>(settings["draws"]); total > done;) {
    sampler.extend(total, poll_r(progress));
    done = total;
    total = Rcpp::as<int>(Rcpp::RObject(review()));
  }
}

std::unique_ptr<const Model> build_model(const ModelSpec& spec) {
  std::unique_ptr<const Model> model;
  run_tasks(
      1, 1,
      [&](int /*index*/, Monitor& monitor) {
        model = std::make_unique<Model>(spec, monitor);
      },
      poll_interrupt);
  return model;
}

}  // namespace lcar
