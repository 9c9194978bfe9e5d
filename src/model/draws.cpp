#include "model/draws.h"

#include <algorithm>

namespace lcar {

void Draws::Store::add(const std::string_view kind, const std::string_view owner,
                       const ConstVectorRef& values) {
  if (values.size() == 0) return;
  if (next == count(blocks)) {
    std::string name(kind);
    if (!owner.empty()) name.append(":").append(owner);
    blocks.push_back({name, values.size(), {}});
  }
  std::vector<double>& stored = blocks[next++].values;
  stored.reserve(values.size() * draws);
  stored.insert(stored.end(), values.data(), values.data() + values.size());
}

void Draws::plan(const int total, const int kept) {
  while ((total - 1) / stride_ >= kept) {
    stride_ *= 2;
    for (DrawBlock& block : effects_.blocks) {
      const Index left = (block.table().cols() + 1) / 2;
      double* values = block.values.data();
      for (Index k = 1; k < left; ++k) {
        std::copy_n(values + 2 * k * block.width, block.width, values + k * block.width);
      }
      block.values.resize(left * block.width);
    }
  }
  parameters_.draws = total;
  effects_.draws = (total - 1) / stride_ + 1;
}

void Draws::add_parameters(const std::string_view kind, const std::string_view owner,
                           const ConstVectorRef& values) {
  parameters_.add(kind, owner, values);
}

void Draws::add_parameter(const std::string_view kind, const std::string_view owner,
                          const double value) {
  parameters_.add(kind, owner, Eigen::Map<const Vector>(&value, 1));
}

void Draws::add_effects(const std::string_view kind, const std::string_view owner,
                        const ConstVectorRef& values) {
  if (wants_effects()) effects_.add(kind, owner, values);
}

void Draws::add_term(const Term& term, const Hyper& hyper, const double level,
                     const Vector& effects) {
  add_parameters("hyper", term.name(), term.report(hyper));
  if (term.has_level()) add_parameter("level", term.name(), level);
  if (!wants_effects() && !term.keeps_every_draw()) return;
  const Vector values =
      gather(effects, term.mapped()).array() - (term.has_level() ? level : 0);
  (term.keeps_every_draw() ? parameters_ : effects_).add("values", term.name(), values);
}

void Draws::finish(const Model& model, const ConstVectorRef& beta,
                   const double dispersion) {
  add_parameters("beta", "", beta);
  if (model.likelihood->has_dispersion()) {
    add_parameter("dispersion", "", model.likelihood->report(dispersion));
  }
  parameters_.next = effects_.next = 0;
  ++size_;
}

}  // namespace lcar
