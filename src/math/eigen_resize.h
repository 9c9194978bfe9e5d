// Eigen includes this file inside its classes Matrix and Array, so it has no include
// guard.
//
// Eigen's resize(), which an assignment also calls, frees the old values before it asks
// for new memory. If there is none, the matrix still points to the old values, and its
// destructor crashes R by freeing them again. These versions empty the matrix first.

using Base::resize;

void resize(const Index rows, const Index cols) {
  if (rows * cols != this->size()) make_empty();
  Base::resize(rows, cols);
}

void resize(const Index size) {
  if (size != this->size()) make_empty();
  Base::resize(size);
}

void make_empty() {
  Base::resize(Base::RowsAtCompileTime == Dynamic ? 0 : this->rows(),
               Base::ColsAtCompileTime == Dynamic ? 0 : this->cols());
}
