#include "linalg/dense_elimination.h"

#include "linalg/armadillo.h"

namespace mmsm {
namespace {

/// The states that are removed before the rest of the matrix is brought up to date.
constexpr Index elimination_block = 32;

/// The entries above 0, for the states that they stand for.
Elimination::Links as_links(const arma::vec& flows, const Id* states) {
  Elimination::Links links;
  for (arma::uword k = 0; k < flows.n_elem; ++k) {
    if (flows[k] > 0) links.push_back({states[k], flows[k]});
  }
  return links;
}

}  // namespace

// A blocked LU factorisation in which a pivot is the sum of its row's other entries. Every product
// is of numbers that are not negative, so the order in which BLAS adds them costs no accuracy.
void eliminate_densely(const Context& context, const std::vector<Id>& states, Index inner,
                       const std::vector<Elimination::Links>& links,
                       std::vector<Elimination::Removed>& removed) {
  std::vector<Id> places(links.size(), -1);
  for (Id k = 0; k < std::ssize(states); ++k) places[states[k]] = k;
  // A column holds the flows out of a state. The diagonal fills, but is never used.
  arma::mat flows(states.size(), states.size(), arma::fill::zeros);
  for (const Id from : states) {
    for (const auto& [to, flow] : links[from]) {
      if (places[to] >= 0) flows(places[to], places[from]) = flow;
    }
  }
  for (Index done = 0; done < inner; done += elimination_block) {
    context.progress("eliminating",
                     static_cast<double>(removed.size()) / static_cast<double>(links.size()));
    const Index block = std::min(elimination_block, inner - done);
    // For each state of the block, where its flow goes as shares, and where it comes from.
    arma::mat onward(flows.n_rows, block, arma::fill::zeros);
    arma::mat inward(flows.n_rows, block, arma::fill::zeros);
    for (Index k = 0; k < block; ++k) {
      arma::vec out = flows.col(k) + onward * inward.row(k).t();
      arma::vec in = flows.row(k).t() + inward * onward.row(k).t();
      out.head(k + 1).zeros();
      in.head(k + 1).zeros();
      removed.emplace_back(states[done + k], as_links(out, &states[done]),
                           as_links(in, &states[done]));
      onward.col(k) = out / removed.back().leaving;
      inward.col(k) = in;
    }
    const arma::uword left = flows.n_rows - block;
    arma::mat rest = flows.submat(block, block, arma::size(left, left));
    rest += onward.tail_rows(left) * inward.tail_rows(left).t();
    flows = std::move(rest);
  }
}

}  // namespace mmsm
