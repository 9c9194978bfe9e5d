// The coefficients of some patterns in space.
#include "math/exp.h"
#include "model/registry.h"

namespace lcar {
namespace {

// The coefficients are independent. Each one's share of the variance is proportional to
// its pattern's size, to the power of a smoothness, which is the shape.
class Patterns final : public Structure {
 public:
  explicit Patterns(const StructureSpec& spec)
      : Structure(Layout(spec.graph), {spec.prior("smoothness")}),
        log_sizes_(spec.settings.at("log_sizes")) {}

  void assemble(const Shape& shape, Precision& precision) const override {
    precision.diagonal = exp_of(log_precisions(shape));
  }
  double log_det(const Shape& shape) const override {
    return log_precisions(shape).sum();
  }
  void summarise(const Vector& u, Vector& statistics) const override {
    statistics = u.cwiseAbs2();
  }
  double quadratic(const Vector& statistics, const Shape& shape) const override {
    return (exp_of(log_precisions(shape)) * statistics.array()).sum();
  }
  Vector multiply(const Precision& precision, const ConstVectorRef& u) const override {
    return precision.diagonal.cwiseProduct(u);
  }

 private:
  Vector log_precisions(const Shape& shape) const {
    const Vector log_shares = parameter(shape, 0) * log_sizes_;
    return std::log(exp_of(log_shares).sum()) - log_shares.array();
  }

  Vector log_sizes_;
};

std::unique_ptr<const Structure> make_patterns(const StructureSpec& spec,
                                               Monitor& /*monitor*/) {
  return std::make_unique<Patterns>(spec);
}

const Registration kPatterns("patterns", make_patterns);

}  // namespace
}  // namespace lcar
