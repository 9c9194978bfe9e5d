#include <chrono>
#include <limits>
#include <stdexcept>
#include <string>

#include "bindings/convert.h"
#include "math/helper_thread.h"

namespace lcar {
namespace {

// Asks Eigen for more memory than there can be, for a vector that already has some.
void run_out_of_memory() {
  Vector values = Vector::Ones(1000);
  values = Vector::Ones(std::numeric_limits<Index>::max());
}

// Two threads call meet(). Once both are there, one throws while the other is still busy.
class PlannedFailure {
 public:
  explicit PlannedFailure(const bool out_of_memory) : out_of_memory_(out_of_memory) {}

  void meet(const bool throws) {
    ++arrived_;
    while (arrived_ < 2) std::this_thread::yield();
    if (throws && out_of_memory_) run_out_of_memory();
    if (throws) throw std::runtime_error("A planned failure.");
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    other_has_ended_ = true;
  }

  // Calls work(), whose exception must not arrive before the other thread's job has
  // ended.
  void watch(const std::function<void()>& work) const {
    try {
      work();
    } catch (...) {
      if (!other_has_ended_) throw std::logic_error("A job is still running.");
      throw;
    }
  }

 private:
  const bool out_of_memory_;
  std::atomic<int> arrived_{0};
  std::atomic<bool> other_has_ended_{false};
};

void fail_with_helper(const std::string& place, PlannedFailure& failure) {
  HelperThread helper(2, 2);
  const HelperThread::Job job = [&](int /*item*/, const int worker) {
    failure.meet(place == (worker == 0 ? "owner" : "helper"));
  };
  const auto find_items = [&] {
    helper.offer(0);
    if (place == "offering") failure.meet(true);
    helper.offer(1);
  };
  failure.watch([&] { helper.share(job, find_items); });
}

}  // namespace
}  // namespace lcar

// Throws std::bad_alloc or std::runtime_error away from R's thread, for tests. `place` is
// "task", for a task of run_tasks(); "helper" or "owner", for a HelperThread's job on
// that thread; or "offering", for the owner while it offers items.
// [[Rcpp::export(rng = false)]]
void cpp_throw_on_thread(const std::string& place, const bool out_of_memory,
                         const Rcpp::Function& progress) {
  lcar::PlannedFailure failure(out_of_memory);
  if (place == "task") {
    const lcar::Task task = [&](const int index, lcar::Monitor& /*monitor*/) {
      failure.meet(index == 1);
    };
    failure.watch([&] { lcar::run_tasks(2, 2, task, lcar::poll_r(progress)); });
  } else {
    lcar::run_polled(progress, [&](lcar::Monitor& /*monitor*/) {
      lcar::fail_with_helper(place, failure);
    });
  }
}
