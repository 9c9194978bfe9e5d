#include "math/chain_runner.h"

namespace lcar {

void ChainRunner::extend(const int total, const Poll& poll) {
  std::int64_t warm_up_steps = 0;
  if (!is_warm_) {
    const Task task = [&](const int chain, Monitor& monitor) {
      warm_up(chain, settings_.warmup, monitor);
    };
    run_tasks(chains_, settings_.threads, task, poll);
    finish_warm_up();
    is_warm_ = true;
    warm_up_steps = static_cast<std::int64_t>(chains_) * settings_.warmup;
  }
  expect_draws(total);
  const Task task = [&](const int chain, Monitor& monitor) {
    for (int draw = draws_; draw < total; ++draw) {
      for (int step = 0; step < settings_.thin; ++step) {
        iterate(chain);
        monitor.step();
      }
      record(chain);
    }
  };
  run_tasks(chains_, settings_.threads, task,
            [&](const std::int64_t steps) { poll(warm_up_steps + steps); });
  draws_ = total;
}

}  // namespace lcar
