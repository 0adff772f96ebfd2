#pragma once

#include <optional>
#include <set>

#include "client/input/bookings.h"
#include "client/output/printer.h"
#include "client/remote/connection.h"

namespace barkprint::inline billing {

// A booking sheet, compared with a server's play log.
class BookingCheck {
 public:
  struct Options {
    SheetOptions sheet;
    std::string time_zone;          // Without it, each station's own.
    std::string default_time_zone;  // For a station without one. Empty for this machine's.
    double tolerance_seconds = 0;
    double min_aired = 90;  // In percent.
    double max_shift_hours = 6;
    std::string by;     // The column that totals go by. Empty for none.
    std::string price;  // The column that they add up. Without it, one of that name.
  };

  // Throws kInvalidInput if no booking can be checked.
  BookingCheck(const Connection& connection, const SheetFile& file, Options options, Logger tell);

  // Whether every row could be checked.
  bool complete() const { return sheet_.problems.empty(); }
  // Whether every price could be added up.
  bool has_sums() const { return unsummed_.empty(); }
  // Why there are no totals, if they were asked for.
  const std::string& totals_problem() const { return totals_problem_; }

  // The cells of `number_column` are given as numbers.
  void ForEachVerdict(const std::function<void(const Row&)>& visit,
                      const std::string& number_column = "") const;
  std::vector<Row> Totals() const;
  Row GrandTotal() const { return TotalRow(answer_.grand_total(), has_sums()); }

  void PrintVerdicts(const Output& output) const;
  void PrintTotals(const Output& output) const;

 private:
  std::string ColumnNamed(const std::string& name) const;
  void ChooseColumns();
  void ReadPrices();
  void Ask(const Connection& connection);
  void TellProblems(const std::string& file_name);
  void FindUnsummed();
  Row VerdictRow(const v1::BookingVerdict& verdict, const std::string& number_column) const;
  Row TotalRow(const v1::BookingTotal& total, bool summed) const;

  Options options_;
  Logger tell_;
  BookingSheet sheet_;
  std::set<std::string> others_;  // The further columns that some booking fills.
  std::string totals_problem_;
  std::map<int, std::string> bad_prices_;  // By the number of the booking.
  std::set<std::string> currencies_;
  std::set<std::string> unsummed_;  // The keys of totals with such a price.
  v1::ReconcileResponse answer_;
};

// Takes "dmy", "mdy" or nothing.
DateOrder DateOrderNamed(const std::string& name);

}  // namespace barkprint::inline billing
