#pragma once

#include "client/output/printer.h"
#include "client/remote/connection.h"
#include "core/reports/reconciliation.h"

namespace barkprint::inline billing {

// A booking sheet, compared with a server's play log.
class BookingCheck {
 public:
  struct Options {
    std::string encoding;
    std::string time_zone;   // Without it, each station's own.
    std::string date_order;  // "dmy" or "mdy", if it is known.
    Tolerances tolerances;
  };

  // `tell` gets the messages. Throws kInvalidInput if no booking can be read.
  BookingCheck(const Connection& connection, const SheetFile& file, const Options& options,
               TextSink tell);
  BookingCheck(const BookingCheck&) = delete;
  BookingCheck& operator=(const BookingCheck&) = delete;
  ~BookingCheck() = default;

  // Whether every row could be read.
  bool complete() const { return sheet_.complete; }

  // The verdicts, or with `by` their totals. Without `price`, a column of that name is added up.
  void Print(const Output& output, const std::string& by = "", const std::string& price = "") const;

 private:
  std::vector<v1::Station> stations_;
  std::string zone_;
  TextSink tell_;
  BookingSheet sheet_;
  BookedAir air_;
  std::vector<Verdict> verdicts_;  // They point into the two above.
};

}  // namespace barkprint::inline billing
