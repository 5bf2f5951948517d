#include "orchestrator/plan/linear_program.hpp"

#include <algorithm>
#include <stdexcept>

#include <ClpSimplex.hpp>
#include <fmt/core.h>

namespace tiernet::plan {
namespace {

double clp_limit(double limit) { return std::clamp(limit, -COIN_DBL_MAX, COIN_DBL_MAX); }

}  // namespace

LinearProgram::LinearProgram() : solver_(std::make_unique<ClpSimplex>()) {
  solver_->setLogLevel(0);
  solver_->setPrimalTolerance(1e-9);
  solver_->setDualTolerance(1e-9);
}

LinearProgram::~LinearProgram() = default;

int LinearProgram::add_column(double low, double high, double cost) {
  pending_.column_low.push_back(clp_limit(low));
  pending_.column_high.push_back(clp_limit(high));
  pending_.costs.push_back(cost);
  return solver_->numberColumns() + static_cast<int>(pending_.costs.size()) - 1;
}

int LinearProgram::add_row(double low, std::span<const Term> terms, double high) {
  for (const Term& term : terms) {
    pending_.columns.push_back(term.column);
    pending_.factors.push_back(term.factor);
  }
  pending_.row_starts.push_back(static_cast<int>(pending_.columns.size()));
  pending_.row_low.push_back(clp_limit(low));
  pending_.row_high.push_back(clp_limit(high));
  return solver_->numberRows() + static_cast<int>(pending_.row_low.size()) - 1;
}

void LinearProgram::solve() {
  if (!pending_.costs.empty()) {
    const std::vector<int> no_entries(pending_.costs.size() + 1);
    solver_->addColumns(static_cast<int>(pending_.costs.size()), pending_.column_low.data(),
                        pending_.column_high.data(), pending_.costs.data(), no_entries.data(),
                        nullptr, nullptr);
  }
  if (!pending_.row_low.empty()) {
    solver_->addRows(static_cast<int>(pending_.row_low.size()), pending_.row_low.data(),
                     pending_.row_high.data(), pending_.row_starts.data(), pending_.columns.data(),
                     pending_.factors.data());
  }
  pending_ = {};
  solver_->dual();
  if (!solver_->isProvenOptimal()) solver_->primal();
  if (!solver_->isProvenOptimal()) {
    throw std::runtime_error(
        fmt::format("the LP solver found no optimum (CLP status {})", solver_->status()));
  }
}

double LinearProgram::cost() const { return solver_->objectiveValue(); }

double LinearProgram::value(int column) const { return solver_->getColSolution()[column]; }

double LinearProgram::dual(int row) const { return solver_->getRowPrice()[row]; }

}  // namespace tiernet::plan
