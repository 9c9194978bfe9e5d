#include "mcmc/policy.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace lcar {

double& Policy::threshold(const std::string& name) {
  const std::pair<const char*, double*> members[] = {
      {"sweeps", &sweeps},
      {"competing_sweeps", &competing_sweeps},
      {"walk_period", &walk_period},
      {"plain_walk_period", &plain_walk_period},
      {"climb_period", &climb_period},
      {"surrogate_variance", &surrogate_variance},
      {"linearisations", &linearisations},
      {"start_sweeps", &start_sweeps},
      {"joint_start_sweeps", &joint_start_sweeps},
      {"coarse_ratio", &coarse_ratio},
      {"dominant_ratio", &dominant_ratio},
      {"joint_nodes", &joint_nodes},
      {"joint_rows_per_node", &joint_rows_per_node},
      {"joint_cells", &joint_cells},
      {"joint_skewness", &joint_skewness},
      {"surface_cells", &surface_cells},
      {"level_nodes", &level_nodes},
      {"coefficient_cells", &coefficient_cells},
      {"stored_statistics", &stored_statistics},
      {"leave_out_operations", &leave_out_operations},
      {"scale_data_share", &scale_data_share},
      {"scale_data_share_in_sum", &scale_data_share_in_sum},
      {"collapsed_nodes", &collapsed_nodes},
      {"collapsed_operations", &collapsed_operations},
      {"collapsed_data_share", &collapsed_data_share},
      {"collapsed_acceptance", &collapsed_acceptance},
      {"ratio_nodes", &ratio_nodes},
      {"ratio_information", &ratio_information},
      {"spectral_areas", &spectral_areas},
      {"spectral_data_share", &spectral_data_share},
      {"spectral_acceptance", &spectral_acceptance},
      {"gap_nodes", &gap_nodes},
      {"gap_budget", &gap_budget},
      {"gap_entries", &gap_entries},
      {"rare_nodes", &rare_nodes},
      {"rare_cases", &rare_cases},
      {"rare_period", &rare_period},
      {"exact_block_nodes", &exact_block_nodes},
      {"exact_block_edges_per_node", &exact_block_edges_per_node},
      {"exact_block_period_nodes", &exact_block_period_nodes},
      {"block_rows", &block_rows},
      {"outlier_sds", &outlier_sds},
      {"steps_nodes", &steps_nodes},
      {"steps_nodes_per_pair", &steps_nodes_per_pair},
      {"block_step_rows", &block_step_rows},
      {"block_refusals", &block_refusals},
      {"helper_nodes", &helper_nodes},
      {"block_steps", &block_steps},
      {"least_trade_off", &least_trade_off},
      {"steps_acceptance", &steps_acceptance},
      {"block_period_nodes", &block_period_nodes},
      {"block_period_pairs", &block_period_pairs},
      {"joint_block_pairs", &joint_block_pairs},
      {"nested_nodes", &nested_nodes},
      {"nested_sparse_nodes", &nested_sparse_nodes},
      {"nested_links_per_node", &nested_links_per_node},
      {"nested_budget", &nested_budget},
      {"nested_least_budget", &nested_least_budget},
      {"error_steps", &error_steps},
      {"source_overshoot", &source_overshoot},
      {"overshoot", &overshoot},
      {"error_overshoot", &error_overshoot},
      {"interaction_window", &interaction_window},
      {"overlap_nodes", &overlap_nodes},
  };
  for (const auto& [own, member] : members) {
    if (name == own) return *member;
  }
  throw std::invalid_argument("The sampler has no threshold called " + name + ".");
}

int round_up(const double value) {
  return value > 1 ? static_cast<int>(std::ceil(std::min(value, 1e6))) : 1;
}

}  // namespace lcar
