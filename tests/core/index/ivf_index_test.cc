#include "core/index/ivf_index.h"

#include <faiss/IndexIVFPQ.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <map>
#include <random>

#include "tests/support/every_target.h"

namespace barkprint {
namespace {

constexpr size_t kLists = 24;
constexpr int64_t kVectors = 6000;
constexpr int64_t kQueries = 40;

std::vector<float> RandomVectors(int64_t count, unsigned seed) {
  std::mt19937 random(seed);
  std::normal_distribution<float> value(0, 0.125F);
  std::vector<float> vectors(count * kVectorSize);
  for (float& element : vectors) element = value(random);
  return vectors;
}

// The products of each query's neighbors, by id.
std::vector<std::map<int64_t, float>> Search(const faiss::Index& index, int64_t count) {
  std::vector<float> products(kQueries * count);
  std::vector<int64_t> ids(products.size());
  faiss::SearchParametersIVF probes;
  probes.nprobe = 5;
  index.search(kQueries, RandomVectors(kQueries, 2).data(), count, products.data(), ids.data(),
               &probes);
  std::vector<std::map<int64_t, float>> found(kQueries);
  for (size_t i = 0; i < ids.size(); ++i) found[i / count][ids[i]] = products[i];
  return found;
}

// Our index, and a stock one with the same centers and levels that encodes the vectors itself.
class IvfIndexTest : public testing::Test {
 protected:
  IvfIndexTest() {
    const std::vector<float> vectors = RandomVectors(kVectors, 1);
    ours_.Train(vectors);
    ours_.add(kVectors, vectors.data());
    centers_.add(kLists, static_cast<FlatIndex&>(*ours_.quantizer).get_xb());
    stock_.pq.centroids = ours_.levels();
    stock_.is_trained = true;
    stock_.add(kVectors, vectors.data());
  }

  // The kernel rounds its tables to 7 bits, which may swap neighbors that are nearly as near.
  void ExpectTheSameNeighbors() const {
    constexpr float kRounding = 0.02F;
    const auto found = Search(ours_, 10);
    const auto nearest = Search(stock_, 10);
    const auto near = Search(stock_, 30);
    int shared = 0;
    for (int64_t query = 0; query < kQueries; ++query) {
      float least = INFINITY;
      for (const auto& [id, product] : nearest[query]) least = std::min(least, product);
      for (const auto& [id, product] : found[query]) {
        ASSERT_TRUE(near[query].contains(id));
        EXPECT_NEAR(product, near[query].at(id), kRounding);
        EXPECT_GT(near[query].at(id), least - kRounding);
        shared += static_cast<int>(nearest[query].contains(id));
      }
    }
    EXPECT_GE(shared, kQueries * 10 * 90 / 100);
  }

  IvfIndex ours_{kLists};
  faiss::IndexFlatIP centers_{kVectorSize};
  faiss::IndexIVFPQ stock_{&centers_,   kVectorSize, kLists,
                           kVectorSize, 4,           faiss::METRIC_INNER_PRODUCT};
};

TEST_F(IvfIndexTest, HoldsTheCodesOfAStockIndex) {
  for (size_t list = 0; list < kLists; ++list) {
    ASSERT_EQ(ours_.get_list_size(list), stock_.get_list_size(list));
    for (size_t entry = 0; entry < ours_.get_list_size(list); ++entry) {
      ASSERT_EQ(ours_.invlists->get_single_id(list, entry),
                stock_.invlists->get_single_id(list, entry));
      ASSERT_THAT(
          std::tuple(ours_.invlists->get_single_code(list, entry), kCodeBytes),
          testing::ElementsAreArray(stock_.invlists->get_single_code(list, entry), kCodeBytes));
    }
  }
}

TEST_F(IvfIndexTest, FindsTheNeighborsOfAStockIndex) {
  OnEveryTarget([&] { ExpectTheSameNeighbors(); });
}

TEST_F(IvfIndexTest, StillDoesAfterARemoval) {
  stock_.remove_ids(faiss::IDSelectorRange(1000, 4000));
  size_t removed = 0;
  for (size_t list = 0; list < kLists; ++list)
    removed += ours_.lists().RemoveIf(list, [](int64_t id) { return id >= 1000 && id < 4000; });
  EXPECT_EQ(removed, 3000);
  ExpectTheSameNeighbors();
}

}  // namespace
}  // namespace barkprint
