#include "core/describe/discriminant.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace barkprint::inline describe {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double kLeastShrinkage = 1e-4;  // Features may depend on each other exactly.

VectorXd VectorOf(const std::vector<double>& values) {
  return Eigen::Map<const VectorXd>(values.data(), std::ssize(values));
}

// The oracle approximating shrinkage of a matrix of correlations.
double Shrinkage(const MatrixXd& correlations, double examples) {
  const auto size = static_cast<double>(correlations.rows());
  const double squares = correlations.squaredNorm();
  const double share = (squares + size * size) / ((examples + 1) * std::max(squares - size, 1e-9));
  return std::clamp(share, kLeastShrinkage, 1.0);
}

Examples RunsOf(const Examples& examples, size_t parts) {
  Examples runs;
  for (const auto& members : examples) {
    runs.emplace_back();
    for (const std::vector<double>& member : members) {
      const auto size = static_cast<ptrdiff_t>(member.size() / parts);
      for (auto first = member.begin(); first != member.end(); first += size)
        runs.back().emplace_back(first, first + size);
    }
  }
  return runs;
}

Discriminant::Answer Likeliest(const std::vector<std::vector<double>>& weights,
                               std::span<const double> features) {
  std::vector<double> scores;
  scores.reserve(weights.size());
  for (const std::vector<double>& row : weights)
    scores.push_back(std::inner_product(features.begin(), features.end(), row.begin(), row.back()));
  const auto best = std::ranges::max_element(scores);
  double odds = 0;
  for (const double score : scores) odds += std::exp(score - *best);
  return {.index = static_cast<size_t>(best - scores.begin()), .probability = 1 / odds};
}

}  // namespace

Discriminant Discriminant::Train(const Examples& whole_examples, size_t parts) {
  const Examples examples = RunsOf(whole_examples, parts);
  const Eigen::Index size = std::ssize(examples.front().front());
  std::vector<VectorXd> means;
  MatrixXd covariance = MatrixXd::Zero(size, size);
  double freedom = 0;
  for (const auto& members : examples) {
    VectorXd& mean = means.emplace_back(VectorXd::Zero(size));
    for (const auto& member : members) mean += VectorOf(member) / std::ssize(members);
    for (const auto& member : members) {
      const VectorXd off = VectorOf(member) - mean;
      covariance.noalias() += off * off.transpose();
    }
    freedom += static_cast<double>(members.size() - 1);
  }
  covariance /= freedom;

  // The features' sizes differ by many powers of ten, and one may never vary within a class.
  VectorXd center = VectorXd::Zero(size);
  for (const VectorXd& mean : means) center += mean / std::ssize(means);
  const VectorXd scale =
      (covariance.diagonal().array() + 1e-6 * center.array().square() + 1e-18).rsqrt();
  MatrixXd correlations = scale.asDiagonal() * covariance * scale.asDiagonal();
  correlations.diagonal().setOnes();
  correlations *= 1 - Shrinkage(correlations, freedom);
  correlations.diagonal().setOnes();

  const Eigen::LLT<MatrixXd> solver(correlations);
  Discriminant discriminant;
  for (const VectorXd& mean : means) {
    const VectorXd scaled = scale.cwiseProduct(mean - center);
    const VectorXd slope = scale.cwiseProduct(VectorXd(solver.solve(scaled)));
    discriminant.weights.emplace_back(slope.begin(), slope.end())
        .push_back(-slope.dot(mean + center) / 2);
  }
  return discriminant;
}

Discriminant::Answer Discriminant::Classify(std::span<const double> features) const {
  const size_t size = weights.front().size() - 1;
  if (features.size() == size) return Likeliest(weights, features);
  std::vector<std::pair<size_t, double>> votes(weights.size());  // The surer ones break a tie.
  for (size_t first = 0; first < features.size(); first += size) {
    const Answer answer = Likeliest(weights, features.subspan(first, size));
    ++votes[answer.index].first;
    votes[answer.index].second += answer.probability;
  }
  const auto best = std::ranges::max_element(votes);
  return {static_cast<size_t>(best - votes.begin()),
          static_cast<double>(best->first * size) / static_cast<double>(features.size())};
}

Confusion CrossValidate(Examples examples, int shuffles, size_t parts) {
  Confusion confusion(examples.size(), std::vector<double>(examples.size()));
  std::mt19937 random(1);
  for (size_t round = 0; round < shuffles * kFolds; ++round) {
    const size_t fold = round % kFolds;
    Examples training(examples.size());
    for (size_t label = 0; label < examples.size(); ++label) {
      if (fold == 0) std::ranges::shuffle(examples[label], random);
      for (size_t i = 0; i < examples[label].size(); ++i) {
        if (i % kFolds != fold) training[label].push_back(examples[label][i]);
      }
    }
    const Discriminant discriminant = Discriminant::Train(training, parts);
    for (size_t label = 0; label < examples.size(); ++label) {
      const auto tests = static_cast<double>(shuffles * examples[label].size());
      for (size_t i = fold; i < examples[label].size(); i += kFolds)
        confusion[label][discriminant.Classify(examples[label][i]).index] += 1 / tests;
    }
  }
  return confusion;
}

}  // namespace barkprint::inline describe
