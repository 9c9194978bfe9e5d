// Work shared with a second thread, in pieces too short to wake it for.
#ifndef LCAR_MATH_RELAY_H_
#define LCAR_MATH_RELAY_H_

#include <atomic>
#include <cstdint>
#include <functional>
#include <thread>

#include "math/types.h"

namespace lcar {

// The owner offers items as it finds them, and then does those that the helper has not
// taken. So a helper that has no core to run on is not waited for.
class Relay {
 public:
  static constexpr int kWorkers = 2;  // The owner is 0.
  using Job = std::function<void(int item, int worker)>;

  // `capacity` bounds the items offered between calls of finish().
  Relay(int capacity, int threads);
  ~Relay();
  Relay(const Relay&) = delete;
  Relay& operator=(const Relay&) = delete;

  // `job` must not throw, and must last until finish() returns.
  void begin(const Job& job) { job_ = &job; }
  void offer(int item);
  void finish();

  // Calls job(range) on pieces that make up 0 to size - 1.
  void split(int size, const std::function<void(Range)>& job);

 private:
  bool take(int worker);
  void help();

  const Job* job_ = nullptr;
  std::vector<int> items_;  // A ring.
  alignas(64) std::atomic<std::int64_t> offered_{0};
  alignas(64) std::atomic<std::int64_t> taken_{0};
  alignas(64) std::atomic<std::int64_t> done_{0};
  std::atomic<bool> stops_{false};
  std::thread helper_;
};

}  // namespace lcar

#endif  // LCAR_MATH_RELAY_H_
