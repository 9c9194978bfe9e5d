#include "math/tasks.h"

#include <algorithm>
#include <chrono>
#include <future>
#include <vector>

namespace lcar {
namespace {

void work(const int tasks, const Task& task, std::atomic<int>& next, Monitor& monitor) {
  try {
    for (int index = next++; index < tasks; index = next++) {
      monitor.check();
      task(index, monitor);
    }
  } catch (const Cancelled&) {
    return;  // Whoever cancelled has the exception that matters.
  } catch (...) {
    monitor.cancel();
    throw;
  }
}

}  // namespace

void run_tasks(const int tasks, const int threads, const Task& task, const Poll& poll) {
  constexpr std::chrono::milliseconds kInterval(50);
  Monitor monitor;
  std::atomic<int> next{0};
  std::vector<std::future<void>> workers;  // Each joins its thread when destroyed.
  // With room reserved, push_back() cannot fail and wait for a thread not yet cancelled.
  const int size = std::min(tasks, threads);
  workers.reserve(size);
  try {
    for (int i = 0; i < size; ++i) {
      workers.push_back(
          std::async(std::launch::async, [&] { work(tasks, task, next, monitor); }));
    }
    for (auto& worker : workers) {
      while (worker.wait_for(kInterval) != std::future_status::ready)
        poll(monitor.done());
      worker.get();
    }
  } catch (...) {
    monitor.cancel();
    throw;
  }
}

}  // namespace lcar
