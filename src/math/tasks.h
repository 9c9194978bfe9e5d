// Work on threads that the calling thread can watch and cancel.
#ifndef LCAR_MATH_TASKS_H_
#define LCAR_MATH_TASKS_H_

#include <atomic>
#include <cstdint>
#include <exception>
#include <functional>

namespace lcar {

struct Cancelled : std::exception {};

// Shared by the workers, which report to it, and the thread that waits for them.
class Monitor {
 public:
  // Counts finished steps, and throws Cancelled if the work is to stop.
  void step(const int steps = 1) {
    if (steps > 0) done_.fetch_add(steps, std::memory_order_relaxed);
    if (cancelled_.load(std::memory_order_relaxed)) throw Cancelled();
  }
  void check() { step(0); }
  void cancel() { cancelled_.store(true, std::memory_order_relaxed); }
  std::int64_t done() const { return done_.load(std::memory_order_relaxed); }

 private:
  std::atomic<std::int64_t> done_{0};
  std::atomic<bool> cancelled_{false};
};

using Task = std::function<void(int index, Monitor& monitor)>;
using Poll = std::function<void(std::int64_t steps_done)>;

// Runs task(0), ..., task(tasks - 1) on at most `threads` threads, and calls `poll`
// on the calling thread several times a second. If a task or `poll` throws, or a thread
// cannot be started, the other tasks are cancelled and their threads joined before the
// exception goes on.
void run_tasks(int tasks, int threads, const Task& task, const Poll& poll);

}  // namespace lcar

#endif  // LCAR_MATH_TASKS_H_
