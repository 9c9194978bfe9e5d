// The Poisson BYM model for TMB, with lcar's default priors. The intrinsic precision is
// made proper by a small multiple of the identity.
#include <TMB.hpp>

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_VECTOR(y);
  DATA_VECTOR(offset);
  DATA_MATRIX(x);
  DATA_SPARSE_MATRIX(precision);
  PARAMETER_VECTOR(beta);
  PARAMETER_VECTOR(log_variance);
  PARAMETER_VECTOR(smooth);
  PARAMETER_VECTOR(nugget);

  const vector<Type> eta = offset + x * beta + smooth + nugget;
  const vector<Type> pull = precision * smooth;
  vector<Type> squares(2);
  squares << (smooth * pull).sum(), (nugget * nugget).sum();
  const Type power = 1 + 0.5 * y.size();
  return (exp(eta) - y * eta).sum() + (beta * beta).sum() / 2000 +
         (power * log_variance + (squares / 2 + Type(0.01)) * exp(-log_variance)).sum();
}
