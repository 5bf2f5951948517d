#pragma once

#include <memory>
#include <span>
#include <vector>

#include "orchestrator/plan/model.hpp"

class ClpSimplex;

namespace tiernet::plan {

/// A linear program that CLP minimises. Rows may be added after a solve; the next starts from it.
class LinearProgram {
 public:
  struct Term {
    int column = 0;
    double factor = 1;
  };

  LinearProgram();
  ~LinearProgram();
  LinearProgram(const LinearProgram&) = delete;
  LinearProgram& operator=(const LinearProgram&) = delete;

  int add_column(double low, double high, double cost = 0);
  int add_row(double low, std::span<const Term> terms, double high);

  /// Throws std::runtime_error if there is no optimum.
  void solve();
  [[nodiscard]] double cost() const;
  [[nodiscard]] double value(int column) const;
  /// How the cost changes with the row's limit.
  [[nodiscard]] double dual(int row) const;

 private:
  /// What the solver has not been given yet.
  struct Pending {
    std::vector<double> column_low, column_high, costs;
    std::vector<double> row_low, row_high, factors;
    std::vector<int> row_starts{0};
    std::vector<int> columns;
  };

  std::unique_ptr<ClpSimplex> solver_;
  Pending pending_;
};

}  // namespace tiernet::plan
