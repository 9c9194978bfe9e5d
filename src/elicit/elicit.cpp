#include "elicit/elicit.h"

#include "elicit/shortlist.h"

namespace lcar {

Elicitation elicit(const Graph& graph, const Matrix& history, const Matrix& x,
                   const double epsilon, const int threads, Monitor& monitor) {
  HelperThread helper(graph.size, threads);
  ShrinkingPrecision q(graph, epsilon, helper);
  HistoryFit fit(graph, history, x, epsilon);
  Shortlist shortlist(q, fit, helper);
  Elicitation result{{}, {q.extended_log_det()}};
  while (result.order.size() < graph.edges.size()) {
    const int c = shortlist.best();
    result.order.push_back(q.candidate(c).index);
    fit.remove(q.candidate(c), q);
    if (q.remove(c, shortlist.alarm())) {
      shortlist.follow(c);
    } else {
      shortlist.clear();
    }
    result.log_det.push_back(q.extended_log_det());
    monitor.step();
  }
  return result;
}

}  // namespace lcar
