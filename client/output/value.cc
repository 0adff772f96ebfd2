#include "client/output/value.h"

#include <fmt/format.h>

#include <cmath>

#include "core/base/text.h"

namespace barkprint::inline output {
namespace {

std::string NumberText(double value, int digits) {
  if (digits == 0) return std::to_string(std::llround(value));
  return fmt::format("{:.{}f}", Rounded(value, digits), digits);
}

}  // namespace

Value::Value(std::string_view text) : known_(!text.empty()), text_(ToUtf8(text)) {}

Value Value::Structured(Json json, std::string_view text) {
  Value value(text);
  value.known_ = value.known_ || !json.is_null();
  value.structure_ = std::move(json);
  return value;
}

Value Value::If(bool known) && {
  known_ = known_ && known;
  return std::move(*this);
}

Value Value::As(Kind kind) && {
  kind_ = kind;
  return std::move(*this);
}

Json Value::ToJson() const {
  if (!known_) return nullptr;
  if (kind_ == Kind::kFlag) return number_ != 0;
  if (kind_ == Kind::kCount) return std::llround(number_);
  if (is_number()) return Rounded(number_, digits_);
  return structure_.is_null() ? Json(text_) : structure_;
}

std::string Value::SheetText() const {
  if (!known_) return "";
  if (kind_ == Kind::kFlag) return number_ != 0 ? "yes" : "no";
  if (kind_ == Kind::kMoney) return fmt::format("{:.2f}", number_);
  return is_number() ? NumberText(number_, digits_) : text_;
}

std::string Value::TableText(std::optional<int> digits) const {
  if (!known_) return "";
  if (kind_ == Kind::kSeconds) return ClockText(number_);
  if (kind_ == Kind::kShare) return NumberText(100 * number_, digits.value_or(0)) + "%";
  if (kind_ == Kind::kMoment) return text_.substr(0, 10) + " " + text_.substr(11, 8);
  return is_number() && kind_ != Kind::kMoney ? NumberText(number_, digits.value_or(digits_))
                                              : SheetText();
}

double Rounded(double value, int digits) {
  const double scale = std::pow(10.0, digits);
  return std::round(value * scale) / scale + 0.0;  // Adding zero turns -0 into 0.
}

std::string ClockText(double seconds) {
  const int64_t whole = std::llround(std::abs(seconds));
  const char* sign = seconds < 0 && whole > 0 ? "-" : "";
  if (whole < 3600) return fmt::format("{}{}:{:02}", sign, whole / 60, whole % 60);
  return fmt::format("{}{}:{:02}:{:02}", sign, whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace barkprint::inline output
