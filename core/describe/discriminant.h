#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace barkprint::inline describe {

// [class][example][feature]. There are two or more classes, each with two or more examples.
using Examples = std::vector<std::vector<std::vector<double>>>;

// A linear discriminant, to which every class is as likely beforehand as any other.
struct Discriminant {
  struct Answer {
    size_t index;        // Of the class.
    double probability;  // If the classes are normal distributions, and there is no other class.
  };

  // The covariance is shrunk toward its diagonal, the more the fewer examples there are.
  // Each example may be `parts` runs of features, which are learnt alike.
  static Discriminant Train(const Examples& whole_examples, size_t parts = 1);

  // Several runs of features vote, and the probability is then the winner's share of the votes.
  Answer Classify(std::span<const double> features) const;

  std::vector<std::vector<double>> weights;  // For each class, one a feature and then a constant.
};

// [true class][answer], as shares of the true class.
using Confusion = std::vector<std::vector<double>>;

inline constexpr size_t kFolds = 4;

// Trains on three quarters of each class and tests on the rest, in turn, for each of `shuffles`
// seeded shuffles. Each class has at least kFolds examples.
Confusion CrossValidate(Examples examples, int shuffles, size_t parts = 1);

}  // namespace barkprint::inline describe
