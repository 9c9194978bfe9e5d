#include "model/draws.h"

#include <algorithm>

#include "math/large_pages.h"

namespace lcar {

void Draws::Store::add(const std::string_view kind, const std::string_view owner,
                       const ConstVectorRef& values, const int place) {
  if (values.size() == 0) return;
  if (next == count(blocks)) {
    std::string name(kind);
    if (!owner.empty()) name.append(":").append(owner);
    blocks.push_back({name, values.size(), {}});
  }
  std::vector<double>& stored = blocks[next++].values;
  if (const Index room = values.size() * draws;
      static_cast<Index>(stored.capacity()) < room) {
    stored.reserve(room);
    prefer_large_pages(stored.data(), room);
  }
  stored.resize(std::max<std::size_t>(stored.size(), values.size() * (place + 1)));
  std::copy_n(values.data(), values.size(), stored.data() + values.size() * place);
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
  parameters_.add(kind, owner, values, in_hand_);
}

void Draws::add_parameter(const std::string_view kind, const std::string_view owner,
                          const double value) {
  add_parameters(kind, owner, Eigen::Map<const Vector>(&value, 1));
}

void Draws::add_effects(const std::string_view kind, const std::string_view owner,
                        const ConstVectorRef& values) {
  if (wants_effects()) effects_.add(kind, owner, values, in_hand_ / stride_);
}

void Draws::add_term(const Term& term, const Hyper& hyper, const Vector& level,
                     const Vector& effects) {
  add_parameters("hyper", term.name(), term.report(hyper));
  if (term.has_level()) add_parameters("level", term.name(), level);
  if (!wants_effects() && !term.keeps_every_draw()) return;
  Vector values = gather(effects, term.mapped());
  if (term.has_level()) values -= gather(level, term.level_group());
  if (term.keeps_every_draw()) return add_parameters("values", term.name(), values);
  add_effects("values", term.name(), values);
}

void Draws::finish(const Model& model, const ConstVectorRef& beta, const Extras& extras) {
  add_parameters("beta", "", beta);
  const Distribution& family = model.likelihood->distribution();
  if (family.has_dispersion()) {
    const auto report = [&](const double value) { return family.report(value); };
    add_parameters("dispersion", "", Vector(extras.dispersion.unaryExpr(report)));
  }
  add_parameters("zero", "", extras.zero);
  parameters_.next = effects_.next = 0;
  ++in_hand_;
}

}  // namespace lcar
