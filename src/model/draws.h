// The draws that an engine hands back.
#ifndef LCAR_MODEL_DRAWS_H_
#define LCAR_MODEL_DRAWS_H_

#include <string>
#include <string_view>

#include "model/model.h"

namespace lcar {

struct DrawSettings {
  std::uint64_t seed = 0;
  int chains = 1;
  int kept_effects = 1;     // The most draws of the effects that each chain keeps.
  bool predictive = false;  // Whether those have the rows' leave-one-out likelihoods.
};

// The draws of one vector, named "<kind>" or "<kind>:<owner>".
struct DrawBlock {
  // Length of the vector x draws.
  Eigen::Map<const Matrix> table() const {
    return {values.data(), width, static_cast<Index>(values.size()) / width};
  }

  std::string name;
  Index width = 0;
  std::vector<double> values;
};

// One chain's draws, in named blocks. Every draw of the parameters is kept, but only
// every stride-th draw of the effects. Each draw must give the same blocks in the same
// order.
class Draws {
 public:
  // Sets the stride so that at most `kept` of `total` draws hold effects.
  void plan(int total, int kept);
  // For draws that are made out of order: says which of them is in hand.
  void go_to(const int draw) { in_hand_ = draw; }
  // Whether the draw in hand keeps its effects.
  bool wants_effects() const { return in_hand_ % stride_ == 0; }

  void add_parameters(std::string_view kind, std::string_view owner,
                      const ConstVectorRef& values);
  void add_parameter(std::string_view kind, std::string_view owner, double value);
  // Does nothing unless wants_effects().
  void add_effects(std::string_view kind, std::string_view owner,
                   const ConstVectorRef& values);

  // Adds a term's "hyper"; its "level", the means of its effects, if it has one; and its
  // "values", less those. `effects` is in the layout's order, and is read only if it
  // is to be kept.
  void add_term(const Term& term, const Hyper& hyper, const Vector& level,
                const Vector& effects);
  // Adds "beta", any "dispersion" and "zero", and ends the draw.
  void finish(const Model& model, const ConstVectorRef& beta, const Extras& extras);

  int in_hand() const { return in_hand_; }
  int stride() const { return stride_; }
  const std::vector<DrawBlock>& parameters() const { return parameters_.blocks; }
  const std::vector<DrawBlock>& effects() const { return effects_.blocks; }

 private:
  struct Store {
    void add(std::string_view kind, std::string_view owner, const ConstVectorRef& values,
             int place);

    std::vector<DrawBlock> blocks;
    int next = 0;   // The block that the draw in hand has reached.
    int draws = 0;  // How many to make room for.
  };

  int in_hand_ = 0;
  int stride_ = 1;
  Store parameters_;
  Store effects_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_DRAWS_H_
