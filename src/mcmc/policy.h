// Every threshold that decides which updates a model gets, and how often they run.
#ifndef LCAR_MCMC_POLICY_H_
#define LCAR_MCMC_POLICY_H_

#include <limits>
#include <string>
#include <vector>

namespace lcar {

// No value here changes the posterior, only how fast the sampler explores it. Tests lower
// the thresholds to give a map of 12 areas the plan of a national one.
struct Policy {
  // The member with this name. Throws if there is none.
  double& threshold(const std::string& name);

  // The names of updates to leave out, for measuring what each of them gains.
  std::vector<std::string> off;

  // Sweeps in an iteration. Hyperparameters mix more slowly than coefficients, and most
  // slowly where two sets of effects compete for each area.
  double sweeps = 2;
  double competing_sweeps = 3;
  // Iterations between rounds of random walks. Most models have updates that run only in
  // those rounds, and a model of one plain term does not.
  double walk_period = 8;
  double plain_walk_period = 24;
  // Iterations of warm-up between its climbs: see Proposal::kClimb.
  double climb_period = 8;
  // A row whose eta has a larger variance than this gets a flatter surrogate.
  double surrogate_variance = std::numeric_limits<double>::infinity();
  // Rounds that find a start, where eta is nonlinear in beta.
  double linearisations = 8;
  // Sweeps in each of the rounds that follow. Joint errors of exposure need more.
  double start_sweeps = 4;
  double joint_start_sweeps = 40;

  // A term is coarse if another has over this many times its nodes.
  double coarse_ratio = 2;
  // A term is dominant if it has at least this many times the nodes of all the others.
  double dominant_ratio = 4;

  // A term is drawn with the coefficients if it is within all of these limits.
  double joint_nodes = 32;
  double joint_rows_per_node = 4;  // At least.
  double joint_cells = 2e6;        // Nodes times rows.
  double joint_skewness = 2;       // The sum over nodes of their squared skewness.
  // Beside steps, a surface with more patterns times rows than this is drawn only with
  // those, and makes way for the coefficients as a large term does.
  double surface_cells = 1e4;
  // A lone term's level moves with the coefficients from this many nodes. On a large map
  // the data can fix that level closely, though they say little of each node.
  double level_nodes = 1000;
  // Beside one plain term the coefficients mix far faster than its variance. So they move
  // in every other iteration, if there are more of them times rows than this.
  double coefficient_cells = 1e6;
  // The most numbers that the coefficients' update stores to avoid sparse products.
  double stored_statistics = 2e6;
  // The most operations, per draw, for integrating the joint terms out of CPO.
  double leave_out_operations = 1e5;

  // The scale update runs in every iteration while the data's share of a node's precision
  // is below this. Beside other terms an iteration costs more, so the limit is higher.
  double scale_data_share = 0.25;
  double scale_data_share_in_sum = 0.6;

  // The collapsed update needs an eigendecomposition within these limits.
  double collapsed_nodes = 2000;
  double collapsed_operations = 1e8;
  // It stands in for other updates if the data's share of a node's precision, and its own
  // acceptance rate, exceed these.
  double collapsed_data_share = 0.5;
  double collapsed_acceptance = 0.3;

  // The variance ratio moves in every sweep on up to this many nodes.
  double ratio_nodes = 2000;
  // It stands in for the scale update if the effective number of parameters per node
  // exceeds this.
  double ratio_information = 0.3;

  // An autoregression's hyperparameters move with its effects on up to this many areas,
  // while the data's share of a node's precision is below this, and if the moves are
  // accepted at this rate.
  double spectral_areas = 500;
  double spectral_data_share = 0.15;
  double spectral_acceptance = 0.1;

  // An autoregression's cells that have no rows are drawn together if there are this
  // many. That may take about so many nanoseconds per cell of the panel, in an iteration.
  double gap_nodes = 100;
  double gap_budget = 15;
  double gap_entries = 2e6;  // The most that their factor may have.

  // A Leroux field of at least `rare_nodes` is integrated out, once in `rare_period`
  // iterations, if its nodes have on average less information than `rare_cases` give.
  double rare_nodes = 1500;
  double rare_cases = 2;
  double rare_period = 2;

  // With a Gaussian response, a term within these limits is integrated out exactly, in
  // one iteration for every `exact_block_period_nodes` of its nodes.
  double exact_block_nodes = 2000;
  double exact_block_edges_per_node = 5;
  double exact_block_period_nodes = 30;
  // A block is first proposed afresh on up to this many rows, and as a shorter step on
  // more.
  double block_rows = 300;
  // The share of blocks that warm-up aims to have refused, or less beside a nugget.
  double block_refusals = 0.3;
  // A block's variances take a step for each so many rows to a node, up to
  // `block_steps`. With many, a step costs little beside the block's passes over the
  // rows.
  double block_step_rows = 4;
  double block_steps = 4;
  // From so many nodes, the blocks of steps use any core that the chains leave spare.
  double helper_nodes = 1500;
  // In a block, a nugget's variance makes way for the structured one at least this fast.
  double least_trade_off = 0;

  // An area may be a step by itself if it is this many of the nugget's SDs from its
  // neighbours.
  double outlier_sds = 2;

  // Steps move with the coefficients in every iteration from this many nodes, and from
  // this many for each pair of dense directions, if that is accepted at this rate.
  double steps_nodes = 750;
  double steps_nodes_per_pair = 0.25;
  double steps_acceptance = 0.2;
  // Their blocks then run once in nodes / `block_period_nodes` turns, or with the joint
  // terms once in pairs / `block_period_pairs`. That is about a quarter of the time.
  double block_period_nodes = 600;
  double block_period_pairs = 800;
  // Otherwise the block with the joint terms runs once in pairs / this many iterations.
  double joint_block_pairs = 6000;

  // Nested terms are redivided if the coarser has up to `nested_nodes`, or up to
  // `nested_sparse_nodes` with few links. A planar map has under three links a node, and
  // its factor fills in little.
  double nested_nodes = 5000;
  double nested_sparse_nodes = 1e5;
  double nested_links_per_node = 4.5;
  // Their budget for an iteration, in about nanoseconds per row: for each term where the
  // two are of one size, and at the least.
  double nested_budget = 60;
  double nested_least_budget = 20;

  // Steps of conjugate gradients by which the terms make way for joint errors of
  // exposure.
  double error_steps = 3;
  // How far the coefficients are over-relaxed. Joint errors and their slopes hold each
  // other back, and so those and the broad errors repay much more of it.
  double overshoot = 0.3;
  double error_overshoot = 0.9;
  // The same, for each area's own errors. More would slow their sums of squares.
  double source_overshoot = 0.35;

  // The most periods of an interaction that move together. More would be refused too
  // often when counts are small.
  double interaction_window = 32;
  // Classes overlap if a run of their mixture update moves over this many nodes.
  double overlap_nodes = 50;
};

// A count from the policy's numbers: a whole number of at least 1, whatever they are.
int round_up(double value);

}  // namespace lcar

#endif  // LCAR_MCMC_POLICY_H_
