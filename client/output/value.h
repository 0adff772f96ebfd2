#pragma once

#include <nlohmann/json.hpp>

#include <concepts>
#include <optional>
#include <string>
#include <vector>

#include "core/calendar/time_zone.h"

namespace barkprint::inline output {

using Json = nlohmann::ordered_json;

// One cell of a result. It knows what it is, so that each format shows it in its own way.
class Value {
 public:
  enum class Kind {
    kText,
    kFlag,
    kCount,
    kNumber,
    kMoney,    // Always with its two decimals.
    kSeconds,  // In a table as m:ss.
    kShare,    // In a table as a percentage.
    kDate,
    kTimeOfDay,
    kMoment,
  };

  // Empty text is not known. Any bytes become valid UTF-8.
  Value(std::string_view text = "");
  Value(const std::string& text) : Value(std::string_view(text)) {}
  Value(const char* text) : Value(std::string_view(text)) {}

  template <std::integral Whole>
  Value(Whole whole)
      : kind_(std::is_same_v<Whole, bool> ? Kind::kFlag : Kind::kCount),
        number_(static_cast<double>(whole)) {}

  static Value Number(double number, int digits) { return {Kind::kNumber, number, digits}; }
  static Value Money(double amount) { return {Kind::kMoney, amount, 2}; }
  static Value Seconds(double seconds, int digits = 2) { return {Kind::kSeconds, seconds, digits}; }
  static Value Share(double share, int digits = 4) { return {Kind::kShare, share, digits}; }
  static Value Date(std::string_view date) { return Value(date).As(Kind::kDate); }
  static Value TimeOfDay(std::string_view time) { return Value(time).As(Kind::kTimeOfDay); }
  static Value Moment(Micros time, const TimeZone& zone) {
    return Value(zone.Rfc3339(time)).As(Kind::kMoment);
  }

  // `json` in JSON, and `text` elsewhere.
  static Value Structured(Json json, std::string_view text = "");

  // An array, or its texts joined.
  template <typename Texts>
  static Value List(const Texts& texts, std::string_view separator) {
    std::string joined;
    for (const std::string& text : texts)
      joined.append(joined.empty() ? "" : separator).append(text);
    return Structured(std::vector<std::string>(texts.begin(), texts.end()), joined);
  }

  // What is not known is null or empty.
  Value If(bool known) &&;

  Kind kind() const { return kind_; }
  bool known() const { return known_; }
  bool is_number() const { return IsNumber(kind_); }
  static bool IsNumber(Kind kind) { return kind >= Kind::kCount && kind <= Kind::kShare; }

  Json ToJson() const;
  std::string SheetText() const;
  std::string TableText(std::optional<int> digits = std::nullopt) const;

 private:
  Value(Kind kind, double number, int digits) : kind_(kind), number_(number), digits_(digits) {}

  Value As(Kind kind) &&;

  Kind kind_ = Kind::kText;
  bool known_ = true;
  double number_ = 0;
  int digits_ = 0;
  std::string text_;
  Json structure_;
};

// With at most `digits` after the point.
double Rounded(double value, int digits);

// As m:ss, or h:mm:ss from an hour on.
std::string ClockText(double seconds);

}  // namespace barkprint::inline output
