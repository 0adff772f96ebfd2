#include <gtest/gtest.h>

#include "client/input/amount.h"
#include "core/base/error.h"

namespace barkprint {
namespace {

TEST(Amount, ReadsAmounts) {
  for (const char* text : {"1200.5", "1,200.50", "1.200,50 €", "CHF 1'200.50", "Fr. 1’200.50",
                           "$1,200.50", "1\u00A0200,50"})
    EXPECT_EQ(ParseAmount(text).value, 1200.5) << text;
  EXPECT_EQ(ParseAmount("1,200").value, 1200);
  EXPECT_EQ(ParseAmount("-€80,-").value, -80);
  EXPECT_EQ(ParseAmount("80 EUR").currency, "eur");
  for (const char* text : {"free", "1,2,3", "0.125", "1.200.50", "(80)", ".50", ",50", "1e3",
                           "80 + 5", "#DIV/0!", "15%", "1.2k"})
    EXPECT_THROW(ParseAmount(text), Error) << text;
}

}  // namespace

}  // namespace barkprint
